/* The tests in a loop's filters that compare its keys with something that it does not change. */
#ifndef API_EQUATIONS_H
#define API_EQUATIONS_H

#include "text/membership.h"

enum { NO_GROUP = -1 };
/* Past this many, the rest are left to the filter. */
enum { MOST_EQUATIONS = 16 };

typedef struct {
    element first;
    bool is_spelt_alike; /* by all the keys that have it */
} own_value;

typedef struct equation {
    lexer own, other; /* at the side that this loop alone decides, and at the other */
    span other_text;
    bool is_constant; /* no index changes the other side */
    bool is_list;     /* it follows "in" */
    /* A turn is kept only if all the equations of some group hold. */
    int group;

    /* The own side's values by likeness, and which each key has. */
    lookup likenesses;
    LIST(own_value) values;
    int *value_at;
    bool is_data, has_numbers;
} equation;

typedef struct {
    LIST(equation) all;
    int group_count; /* 0 if no equation rules a turn out */
    /* Past the first filter, if that is the first equation and no more; otherwise it has no
     * reader. */
    lexer after_first;
    membership *member; /* the first such test, or null */
} equations;

/* Of the clauses that follow a loop's set. */
equations equations_find(const loop *running, lexer clauses);

/* Whether an index that is running is among the words of the text. */
bool mentions_running_index(reader *r, span text);

#endif
