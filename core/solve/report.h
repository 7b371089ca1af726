/* Putting how a solve ended into a result and plain words. */
#ifndef RATIOD_REPORT_H
#define RATIOD_REPORT_H

#include "search/monitor.h"

enum { NAME_SIZE = 160, PLACE_SIZE = NAME_SIZE + 64 };

typedef struct {
    ratiod_status status;
    bool met_pole, went_far;         /* at any time */
    bool is_nearly_feasible;         /* the solution is from the loosened problem */
    bool is_only_exactly_infeasible; /* that problem has no known point, and no proof */
    /* What a gap that stays open is blamed on. */
    bool has_pole, is_open, lacks_upper, overflows;
    bool has_no_limit;        /* proven */
    char pole[PLACE_SIZE];    /* such as "denominator of ratio 1 of the objective" */
    const double *witness;    /* of the pole, in the user's variables; or null */
    char variable[NAME_SIZE]; /* that lacks a bound, or whose bounds cross; or empty */
} ending;

/* Each writes as much as fits, without cutting a UTF-8 character. */
void name_text(const char *text, char *name, size_t size);
void name_ratio(const ratiod_problem *problem, const ratiod_ratio *r, char *name, size_t size);
void name_function(const char *label, char *name, size_t size);

/* For a result, which frees it. The point may be null. Sets `failed` if out of memory. */
double *copy_point(const double *point, int n, bool *failed);
/* False if out of memory. */
bool report_result(const monitor *watch, const ending *end, ratiod_result *result);

#endif
