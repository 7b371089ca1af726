/* libratiod: the proven global optimum of a sum of ratios of quadratics.
 *
 * Build a problem, call ratiod_solve, free the result and the problem. The library copies what it
 * is given, never prints or exits, and may solve different problems on different threads at once.
 */
#ifndef RATIOD_H
#define RATIOD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define RATIOD_API __attribute__((visibility("default")))
#else
#define RATIOD_API
#endif

RATIOD_API const char *ratiod_version(void);

/* Whether a call worked. What a solve found out is a ratiod_status. */
typedef enum {
    RATIOD_OK = 0,
    RATIOD_ERROR_MEMORY,
    RATIOD_ERROR_ARGUMENT, /* a null pointer, an index out of range, a number that is not finite */
    RATIOD_ERROR_UNSUPPORTED, /* the chosen method cannot take this problem */
    RATIOD_ERROR_DEBUG        /* a step cut off ratiod_options.debug_solution */
} ratiod_error;

RATIOD_API const char *ratiod_error_text(ratiod_error error);

/* ---- The problem ---- */

typedef enum { RATIOD_MINIMIZE, RATIOD_MAXIMIZE } ratiod_sense;
typedef enum { RATIOD_CONTINUOUS, RATIOD_INTEGER, RATIOD_BINARY } ratiod_variable_type;

typedef struct {
    const char *name;    /* null gives x1, x2, ... */
    double lower, upper; /* -INFINITY and INFINITY for none; a binary is also held to [0, 1] */
    ratiod_variable_type type;
} ratiod_variable;

/* constant + the sum of value[k] * x[index[k]]. Repeated indices add. */
typedef struct {
    int count;
    const int *index;
    const double *value;
    double constant;
} ratiod_affine;

/* weight * left * right. A square has the same left and right. */
typedef struct {
    double weight;
    ratiod_affine left, right;
} ratiod_product;

/* linear + the sum of values[k] * x[rows[k]] * x[cols[k]] + the sum of products.
 * Pass products as they are, not multiplied out: they take less memory, lose no digits, and show
 * the solver which functions are sums of squares. */
typedef struct {
    ratiod_affine linear;
    int entry_count;
    const int *rows, *cols;
    const double *values;
    int product_count;
    const ratiod_product *products;
} ratiod_quadratic;

/* weight * numerator / denominator. A plain quadratic has denominator.linear.constant = 1. */
typedef struct {
    double weight;
    ratiod_quadratic numerator, denominator;
    const char *label; /* names the ratio in messages; may be null */
} ratiod_ratio;

/* lower <= linear + the sum of ratios <= upper. */
typedef struct {
    ratiod_affine linear;
    int ratio_count;
    const ratiod_ratio *ratios;
    double lower, upper;
    const char *label; /* names the constraint in messages; may be null */
} ratiod_constraint;

typedef struct ratiod_problem ratiod_problem;

/* An empty problem that minimises; null if out of memory. Add variables before what uses them. */
RATIOD_API ratiod_problem *ratiod_problem_create(void);
RATIOD_API void ratiod_problem_free(ratiod_problem *problem);

RATIOD_API void ratiod_set_sense(ratiod_problem *problem, ratiod_sense sense);
RATIOD_API ratiod_error ratiod_add_variable(ratiod_problem *problem,
                                            const ratiod_variable *variable);
/* Adds a ratio to the objective. */
RATIOD_API ratiod_error ratiod_add_ratio(ratiod_problem *problem, const ratiod_ratio *ratio);
RATIOD_API ratiod_error ratiod_add_constraint(ratiod_problem *problem,
                                              const ratiod_constraint *constraint);

/* The problem as stored. Pointers last until it is next changed; out of range gives null. */
RATIOD_API ratiod_sense ratiod_get_sense(const ratiod_problem *problem);
RATIOD_API int ratiod_variable_count(const ratiod_problem *problem);
RATIOD_API int ratiod_ratio_count(const ratiod_problem *problem);
RATIOD_API int ratiod_constraint_count(const ratiod_problem *problem);
RATIOD_API const ratiod_variable *ratiod_get_variable(const ratiod_problem *problem, int index);
RATIOD_API const ratiod_ratio *ratiod_get_ratio(const ratiod_problem *problem, int index);
RATIOD_API const ratiod_constraint *ratiod_get_constraint(const ratiod_problem *problem, int index);

/* ---- Functions ----
 *
 * A definition is a function of sums of ratios. It is computed from the variables, and has no place
 * in a start or a solution. Definition k takes the index ratiod_variable_count + k, by which later
 * definitions, ratios and constraints use it as they would a variable. A point where any definition
 * is undefined is not feasible.
 *
 * But u log(u) and u log(u / v) are 0 at u = 0: a logarithm has no pole if every use multiplies it
 * by u. Give it a negative `exponent` to keep the pole even so. */

typedef enum {
    RATIOD_IDENTITY, /* the argument itself, to multiply or divide by: so degree has no limit */
    RATIOD_SQRT,
    RATIOD_EXP,
    RATIOD_LOG,   /* natural */
    RATIOD_POWER, /* of u >= 0 unless the exponent is whole, and of u != 0 if it is negative */
    RATIOD_ABS,
    RATIOD_MIN, /* these two take any number of arguments, and the others one */
    RATIOD_MAX,
    RATIOD_SIN, /* angles are in radians */
    RATIOD_COS,
    RATIOD_TAN,
    RATIOD_ATAN,
    RATIOD_TANH,
    RATIOD_ERF,
    RATIOD_FLOOR,
    RATIOD_CEIL,
    RATIOD_SIGN /* -1, 0 or 1 */
} ratiod_function;

/* linear + the sum of ratios. */
typedef struct {
    ratiod_affine linear;
    int ratio_count;
    const ratiod_ratio *ratios;
} ratiod_sum;

typedef struct {
    ratiod_function function;
    double exponent; /* for RATIOD_POWER */
    int argument_count;
    const ratiod_sum *arguments;
    const char *label; /* names the definition in messages; may be null */
} ratiod_definition;

/* Its name above in small letters, such as "sqrt"; null if there is no such function. */
RATIOD_API const char *ratiod_function_name(ratiod_function function);
/* Gives the definition's index. No variable may be added after a definition. */
RATIOD_API ratiod_error ratiod_add_definition(ratiod_problem *problem,
                                              const ratiod_definition *definition, int *index);
RATIOD_API int ratiod_definition_count(const ratiod_problem *problem);
/* Definition k, counted from 0. */
RATIOD_API const ratiod_definition *ratiod_get_definition(const ratiod_problem *problem, int k);

/* ---- Values ---- */

/* Copies x, which has an entry for each variable, and appends each definition's value or NAN. */
RATIOD_API void ratiod_extend_point(const ratiod_problem *problem, const double *x,
                                    double *extended);
/* If the problem has definitions, these two need an extended point. */
RATIOD_API double ratiod_ratio_value(const ratiod_ratio *ratio, const double *x);
RATIOD_API double ratiod_constraint_value(const ratiod_constraint *constraint, const double *x);
/* These two need only the variables. */
RATIOD_API double ratiod_objective_value(const ratiod_problem *problem, const double *x);
/* The largest amount by which x misses a bound, a constraint or a whole number. */
RATIOD_API double ratiod_max_violation(const ratiod_problem *problem, const double *x);

/* ---- Solving ---- */

typedef enum {
    RATIOD_METHOD_AUTO, /* the default engine */
    RATIOD_METHOD_PAPER /* Zhang and Gao's algorithm: continuous variables, linear constraints */
} ratiod_method;

typedef enum {
    RATIOD_OPTIMAL,
    RATIOD_INFEASIBLE,
    RATIOD_TIME_LIMIT,
    RATIOD_NODE_LIMIT,
    RATIOD_MEMORY_LIMIT,
    RATIOD_CANCELLED,
    RATIOD_STALLED,
    RATIOD_DENOMINATOR_ZERO,
    RATIOD_UNBOUNDED_REGION
} ratiod_status;

/* The names used on the wire: "optimal", "time_limit", "auto", ... */
RATIOD_API const char *ratiod_status_name(ratiod_status status);
RATIOD_API const char *ratiod_method_name(ratiod_method method);

/* Objective and bound are in the problem's sense. What is unknown or infinite is NAN. */
typedef struct {
    double seconds;
    int64_t nodes;
    double objective, bound, gap;
    const double *solution; /* the best point or null; lasts only for the call */
    bool improved;          /* the solution is new since the last call */
} ratiod_progress;

/* Called about every 20 ms in every phase, and more often early on and when the best point
 * improves, by one thread at a time. Returning false cancels the solve. */
typedef bool (*ratiod_callback)(const ratiod_progress *progress, void *context);

typedef struct {
    ratiod_method method;
    double abs_gap, rel_gap; /* an abs_gap of NAN follows the objective's own size */
    double time_limit;       /* seconds */
    int64_t node_limit;      /* 0 for none */
    size_t memory_limit;     /* bytes of search tree; 0 for the default */
    int threads;
    const double *start; /* null, or a value for each variable, NAN where there is none */
    /* Null, or a feasible point. A step that cuts it off wrongly fails with RATIOD_ERROR_DEBUG. */
    const double *debug_solution;
    ratiod_callback callback; /* may be null */
    void *context;
} ratiod_options;

RATIOD_API ratiod_options ratiod_default_options(void);

#define RATIOD_MESSAGE_SIZE 512

typedef struct {
    ratiod_status status;
    ratiod_method method;
    double objective, bound, gap; /* as in ratiod_progress */
    double max_violation;         /* of the solution; NAN without one */
    double *solution;             /* or null */
    double *witness;              /* where a denominator reaches zero, or null */
    int64_t nodes;
    double seconds;
    char message[RATIOD_MESSAGE_SIZE]; /* valid UTF-8 if the names and labels are */
} ratiod_result;

/* Null if the method can take the problem; otherwise a sentence that says why not. */
RATIOD_API const char *ratiod_method_refusal(const ratiod_problem *problem, ratiod_method method);

/* Fills the result, which the caller then frees whatever is returned. After an error only its
 * message has meaning. Null options are the defaults. */
RATIOD_API ratiod_error ratiod_solve(const ratiod_problem *problem, const ratiod_options *options,
                                     ratiod_result *result);
RATIOD_API void ratiod_result_free(ratiod_result *result);

/* ---- Runs: what a solve takes and gives beyond its options and result ---- */

typedef struct ratiod_run ratiod_run;

/* Null if out of memory. A run serves one solve. */
RATIOD_API ratiod_run *ratiod_run_create(void);
RATIOD_API void ratiod_run_free(ratiod_run *run);
/* As ratiod_solve. */
RATIOD_API ratiod_error ratiod_solve_run(const ratiod_problem *problem,
                                         const ratiod_options *options, ratiod_run *run,
                                         ratiod_result *result);

typedef struct {
    const char *code, *message;
} ratiod_warning;

/* A constraint, a bound, or an expression that must be defined. */
typedef struct {
    int constraint, variable; /* an index or -1; both are -1 for an expression */
    const char *label;        /* the constraint's, or such as "x <= 4" */
} ratiod_conflict_member;

/* After the solve. Pointers last as long as the run; out of range gives null. */
RATIOD_API int ratiod_warning_count(const ratiod_run *run);
RATIOD_API const ratiod_warning *ratiod_get_warning(const ratiod_run *run, int index);
/* For RATIOD_INFEASIBLE: members that are proven infeasible by themselves. */
RATIOD_API int ratiod_conflict_count(const ratiod_run *run);
RATIOD_API const ratiod_conflict_member *ratiod_get_conflict(const ratiod_run *run, int index);

/* After the solve: how fast the optimum changes as each constraint's binding side rises, and as
 * each variable's binding bound does, with integers held. Null if the solution has no multipliers.
 */
RATIOD_API const double *ratiod_get_duals(const ratiod_run *run);
RATIOD_API const double *ratiod_get_reduced_costs(const ratiod_run *run);
/* With the duals, for each argument of each definition in turn: its share in the slope of a min or
 * max. Where several tie, this says which of them the duals rest on. Any other's is 0. */
RATIOD_API const double *ratiod_get_argument_shares(const ratiod_run *run);

/* The next two questions are taken up after the main solve, if it has a solution, within the same
 * limits. A limit or a cancel that cuts them short draws the warning cut_short, and leaves the
 * status as it was. What is known so far may be read in the callback too. */

/* Asks for the best `count` points that differ in their integers, the solution among them. */
RATIOD_API void ratiod_run_ask_solutions(ratiod_run *run, int count);

typedef struct {
    double objective;
    const double *solution;
} ratiod_alternative;

/* Those after the solution, in order; none unless it is optimal. Each is proven the best of the
 * rest, to the gap. If one beats the solution, the two change places. */
RATIOD_API int ratiod_alternative_count(const ratiod_run *run);
RATIOD_API const ratiod_alternative *ratiod_get_alternative(const ratiod_run *run, int index);

/* Asks for the range of each quantity over the feasible points whose objective is within that
 * margin of the best found, or within that share of its size (0.05 for 5%). The names are for
 * warnings, and may be null. They and the quantities must last until the solve ends. */
RATIOD_API void ratiod_run_ask_ranges(ratiod_run *run, double within, bool is_share, int count,
                                      const ratiod_sum *quantities, const char *const *names);

/* No such point lies outside it. An end is infinite if no limit is proven. */
typedef struct {
    double lower, upper;
} ratiod_range;

/* Null if there is no solution, or until the main solve has ended. */
RATIOD_API const ratiod_range *ratiod_get_range(const ratiod_run *run, int index);

/* Takes a checkpoint, whose bytes last only for the call. Called by one thread at a time. */
typedef void (*ratiod_checkpoint_callback)(const void *bytes, size_t size, void *context);

/* Asks for checkpoints of at most max_bytes: when the search stops at a limit or is cancelled, and
 * periodically, so that they and the callback take under 2% of the time. */
RATIOD_API void ratiod_run_save(ratiod_run *run, ratiod_checkpoint_callback callback, void *context,
                                size_t max_bytes);
/* Goes on from an earlier solve of the same problem, whose last progress is `earlier`. Seconds and
 * nodes count on from it, and the limits are for the added part. A checkpoint that is null, damaged
 * or from another release is set aside, and the solve starts from that point and bound. The point
 * must last until the solve. */
RATIOD_API ratiod_error ratiod_run_continue(ratiod_run *run, const ratiod_progress *earlier,
                                            const void *checkpoint, size_t size);
/* After the solve: whether it took up the checkpoint's open nodes. */
RATIOD_API bool ratiod_run_resumed(const ratiod_run *run);

#ifdef __cplusplus
}
#endif

#endif
