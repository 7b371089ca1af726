/* What a model's text has named, and what is left to check once it is all read. */
#ifndef API_SCOPE_H
#define API_SCOPE_H

#include "algebra/sum.h"
#include "data/data.h"
#include "text/lexer.h"
#include "text/trace.h"

/* A `let` or a `param`. */
typedef struct {
    sum value;
    span text; /* of a param that is text; otherwise NOWHERE */
    bool used;
    const operation *traced; /* or null */
} named_value;

/* The keys of data, or else `count` whole numbers from `first` on. */
typedef struct {
    const data_value *keys;
    double first, count;
    span name; /* of the data */
} index_set;

/* What an index or a side of a filter stands for. */
typedef struct {
    data_key key;
    const data_value *cell; /* that it was read from, or null */
    /* The set that it is in, and where; the count is 0 if it is from none. */
    index_set set;
    int position, part;
} element;

/* Each of the reader's bindings is the start of one of these. */
typedef struct {
    binding binding;
    element value;
} running_index;

/* The value of the running index of that name, or null. */
static inline const element *running_value(const reader *r, span name) {
    const binding *index = reader_binding(r, name);
    return index ? &((const running_index *)index)->value : NULL;
}

/* What "for k in NAME" runs over. */
typedef enum { RUNS_OVER_KEYS, RUNS_OVER_VALUES, RUNS_IN_DOUBT } running_kind;

/* A param that is a list, or a table that it keys. It hides any data of its name. */
typedef struct {
    const data_value *value;
    running_kind runs;
} named_collection;

typedef struct {
    const data_value *value; /* null if it cannot be made */
} derivation;

/* A value that a filter has looked for as an index ran. */
typedef struct {
    bool was_found;
    span text, place;
    const struct equation *equation; /* the first that lacked it */
} sought_value;

/* a != b, which is read as the definition abs(a - b). */
typedef struct {
    int definition;
    span place;
} inequation;

/* An index such as the j of x[j] that no generator was running, so that it is just a word. */
typedef struct {
    int variable;
    span word;
} literal_index;

typedef struct scope scope;
struct scope {
    /* Indices, ranges and filters are parts of expressions, and hold expressions in turn. */
    sum (*read_expression)(draft *d, lexer *l);
    bool (*read_neighbour)(draft *d, lexer *l, element *result);
    const char *needs_number; /* "a range", while one is read: it can have no variable */

    lookup value_names;
    LIST(named_value) values;
    lookup families;    /* the c of c[i], if all its members are named values */
    lookup value_roots; /* the c of c and of c[i], if any is one */
    lookup index_names; /* all that generators have run */
    lookup collection_names;
    LIST(named_collection) collections;
    lookup data_in_use; /* by name: it is too late to key it otherwise */

    lookup derived_keys; /* see text/derived.h */
    LIST(derivation) derived;
    lookup place_keys;
    LIST(int *) places;
    joined_keys joined;
    lookup indexed_lists; /* by name: some that the model is known to take from by place */
    lookup rising_sets;   /* the addresses of those in which no date falls */

    lookup sought_keys;
    LIST(sought_value) sought;
    lookup empty_filters; /* the addresses of those that have drawn a warning */
    lookup respelt;       /* folded: texts that a filter has matched in another spelling */

    size_t variable_uses; /* how many times a variable has been named, and the last one */
    int last_variable;
    bool is_rereading;           /* so these uses have been counted */
    LIST(span) doubtful_numbers; /* such as 2e1, which is in doubt if e1 is a variable */
    lookup connectives;          /* "or" and the like, as they have been read as keywords */
    LIST(span) stray_words;      /* the same, where they were taken for new variables */
    LIST(inequation) inequations;
    LIST(literal_index) literal_indices;
};

#endif
