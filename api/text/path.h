/* A name's indices and fields, and how a variable's name is spelt from them. */
#ifndef API_PATH_H
#define API_PATH_H

#include "text/derived.h"

enum { MOST_INDICES = 12 };

/* One index or field of a name. */
typedef struct {
    const element *value;
    char before;     /* '.', '[' or ',' */
    bool is_literal; /* a word or digits that stand for themselves */
    bool is_shifted; /* arithmetic while an index runs, as t-1 is */
} path_step;

typedef struct {
    span root;
    int count;
    path_step steps[MOST_INDICES];
    element own[MOST_INDICES]; /* the values that are no running index's */
} path;

/* A name as results give it, such as w[AAPL]. */
typedef struct {
    char text[LONGEST_NAME + 1];
    size_t length;
    bool generated;    /* an index was computed */
    bool is_shifted;   /* as a step is */
    span literal_word; /* the last index that was just a word, or NOWHERE */
} full_name;

static inline span full_name_text(const full_name *name) {
    return (span){name->text, name->length};
}

/* For a path with no fields. */
void path_spell(reader *r, const path *p, span place, full_name *name);
/* Adds the values of the running indices, as limit[AAPL] has. */
void name_add_indices(reader *r, full_name *name, span place);

/* What the path leads to within the data that its root names. Fails if there is nothing.
 * The notes, which may be null, are kept for the name as it is written. */
const data_value *path_follow(draft *d, const data_value *root, const path *p, span place,
                              place_notes *notes);

#endif
