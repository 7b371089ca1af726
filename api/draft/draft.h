/* A problem while it is read. Unlike a ratiod_problem, its variables can still change. */
#ifndef API_DRAFT_H
#define API_DRAFT_H

#include "api/request.h"
#include "reader/lookup.h"

enum { LONGEST_NAME = 255 };

/* Text adds variables as it goes, so until the end definition k has the index FIRST_DEFINED + k. */
enum { FIRST_DEFINED = 1 << 29 };

typedef struct {
    ratiod_variable variable;
    span first_seen;
    span bound_places[2]; /* of the lower and the upper bound, in text */
    const char *bound_labels[2];
    bool bounded, typed; /* by a line of text */
    bool may_be_zero;    /* beside its range: it is semi-continuous */
    bool generated;      /* text has named it by a running index */
    bool named_plainly;  /* and not only through arithmetic on one, as in stock[t-1] */
    bool stands_as_data; /* text has it where a number often is: as a factor, or as a limit */
    /* How often text uses it: in all, before "(", as in the side "5 kg", and to bound it. */
    int uses, uses_as_function, uses_as_unit, uses_in_bounds;
} draft_variable;

/* The x of x[1]. */
static inline span family_of(const draft_variable *entry) {
    return (span){entry->variable.name, strcspn(entry->variable.name, "[")};
}

typedef struct {
    span name;
    double value;
} start_value;

typedef LIST(int) index_list;
typedef LIST(ratiod_ratio) ratio_list;
typedef LIST(ratiod_constraint) row_list;

typedef struct {
    reader *reader;
    api_request *request; /* takes the name and the options as they are read */
    ratiod_sense sense;
    struct data_set *data; /* null if there is none */
    struct scope *scope;   /* what only text has: see text/scope.h */
    struct trace *trace;   /* null, but for a plot: see text/trace.h */
    bool has_line_ends;    /* the model came in a way that cannot have lost them */
    bool declared;         /* the variables were listed, so text cannot add any */
    LIST(draft_variable) variables;
    lookup names;
    LIST(ratiod_definition) definitions;
    lookup definition_keys;
    /* By definition: every feasible point must be in its domain. Not so if only alternatives have
     * it, and while one is read, its definitions are listed in `met`. */
    LIST(bool) is_demanded;
    index_list *met;
    struct choice *last_choice; /* see algebra/choice.h */
    double last_base;           /* of a logarithm, or 0 */
    ball last_base_scale;       /* 1/log of it, which is slow to find */
    /* Of the expression being read: it needs definitions; it has taken a step that is best only if
     * it needs none. See sum_read. */
    bool is_compact, is_tentative;
    int hidden_squares; /* of sums with a denominator, that it has multiplied out */
    ratio_list objective;
    row_list constraints;
    LIST(span) constraint_places;
    row_list lets; /* each labelled with its name, for the result's `values` */
    LIST(choice_part) choice_parts;
    row_list divisors;
    LIST(start_value) start;
    span method_place;
} draft;

/* u log(u) is defined at 0, though its logarithm is not. */
static inline bool may_be_entropy(const ratiod_definition *definition) {
    return definition->function == RATIOD_LOG && definition->exponent == 0;
}

/* Whether it is short enough for a variable, and has no control character. */
bool is_printable_name(span name);

/* The variable's index, or -1. */
int draft_find(const draft *d, span name);
/* Adds a free, continuous variable of a new name, and returns its index. */
int draft_add_variable(draft *d, span name, span place);
/* The same, named x1, x2, ... by its position. */
int draft_add_numbered(draft *d, span place);
void draft_forget_variables(draft *d);
_Noreturn void draft_fail_unknown(const draft *d, span name, span place);
/* If the name is two variables' names run together, the length of the first; otherwise 0. */
size_t draft_split_name(const draft *d, span name);

/* Fail if this many more would pass the limit. */
void draft_expect_variables(const draft *d, double count, span place);
void draft_expect_constraints(const draft *d, double count, span place);

void draft_add_constraint(draft *d, const ratiod_constraint *constraint, span place);
void draft_set_name(draft *d, span name);

/* A lower (direction -1) or upper (+1) bound as the solver takes it: from 1e20 on it is infinite.
 */
double draft_side(const draft *d, double value, int direction, span place);

/* Gives the request its problem. Ratios and constraints with no label get their formula as one. */
void draft_build(draft *d);
/* Gives the request its start point, if there is one. */
void draft_build_start(draft *d);

#endif
