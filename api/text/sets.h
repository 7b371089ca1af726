/* What an index runs over: data, its columns or values, a list or a range. */
#ifndef API_SETS_H
#define API_SETS_H

#include "algebra/piecewise.h"
#include "text/reference.h"

static inline bool sees_bracket(const lexer *l) {
    return l->current.kind == TOKEN_OPEN && *l->current.text.start == '[';
}

/* Whether a set other than a range comes next. */
bool sees_collection(const draft *d, const lexer *l);
/* Reads a set whose keys have this many parts. */
index_set index_set_read(draft *d, lexer *l, int arity);
/* Reads what sees_collection saw, and counts it. */
double length_read(draft *d, lexer *l);
/* Reads [1, 2, 5] or ["tech", "oil"], as data would give it. */
const data_value *list_read(draft *d, lexer *l);
/* Reads the name of some numbers: a column, a row, a list or an indexed param. `partner` is the
 * data whose items these pair with, or null, and becomes the data that was named. */
ball_list numbers_read(draft *d, lexer *l, const data_value **partner);

/* Makes the element that part of the key at the position. */
void element_move(element *e, const index_set *set, int position, int part);

static inline element set_element(const index_set *set, int position, int part) {
    element e;
    element_move(&e, set, position, part);
    return e;
}

/* Whether the parts make one of its keys. */
bool set_holds(draft *d, const index_set *set, const element *parts, int arity);

#endif
