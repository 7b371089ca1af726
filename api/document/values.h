/* JSON values as the types a problem needs, in the forms that tools write them: numbers in quotes,
 * a list of one as its item (MATLAB), and an item as a list of one (R). */
#ifndef API_VALUES_H
#define API_VALUES_H

#include "document/document.h"
#include "draft/draft.h"

#define REJECT_NODE(r, n, ...) REJECT(r, node_place(n), __VA_ARGS__)

/* Fails, saying that `what` must be `wanted` and is not. */
_Noreturn void fail_type(reader *r, node n, const char *what, const char *wanted);
_Noreturn void fail_repeated_key(reader *r, node key);

/* Fills `fields` with the object's members, in the order of the null-terminated `names`. A missing
 * one is NODE_NULL. An unknown or repeated one is an error. */
void read_fields(reader *r, node object, const char *what, const char *const names[],
                 node fields[]);

/* Null, missing, or the [] that MATLAB writes for either. */
static inline bool is_absent(node n) {
    return n.kind == NODE_NULL || (n.kind == NODE_ARRAY && n.count == 0);
}

/* Any value as a list: one that is not a list is its only item. */
static inline int list_length(node n) {
    return node_is_list(n) ? n.count : n.kind != NODE_NULL;
}

static inline node list_item(node n, int index) {
    return node_is_list(n) ? node_item(n, index) : n;
}

node unboxed(node n);

span read_string(reader *r, node n, const char *what);
double read_finite(reader *r, node n, const char *what);
/* A whole number, 0 or more, of any size. */
double read_count(reader *r, node n, const char *what);
/* A lower (direction -1) or upper (+1) bound; infinite if absent. */
double read_bound(const draft *d, node n, int direction);
/* The list_length(n) finite numbers of a list. */
const double *read_numbers(reader *r, node n, const char *what);

/* Checks a field that is one value for all, or a list with one for each of `count` things. */
void expect_one_each(reader *r, node n, const char *what, int count, const char *things);

static inline node value_for(node n, int index) {
    return is_absent(n) ? (node){.kind = NODE_NULL} : list_item(n, index);
}

#endif
