/* Reading a problem from UTF-8 text or a binary .nl file. The content decides the format.
 * Nothing here keeps global state: any number of threads may read at once. */
#ifndef API_REQUEST_H
#define API_REQUEST_H

#include "api/choice_part.h"
#include "api/error.h"
#include "api/limits.h"
#include "api/options.h"
#include "ratiod.h"

typedef enum {
    API_FORMAT_JSON,
    API_FORMAT_TEXT,
    API_FORMAT_NL,
    API_FORMAT_LP,
    API_FORMAT_MPS
} api_format;

/* "json", "text", "nl", "lp" or "mps". */
const char *api_format_name(api_format format);

enum { API_NAME_SIZE = 256, API_MOST_WARNINGS = 20 };

/* In the model's text, as in an api_error. The line is 0 if it is not known. */
typedef struct {
    int line, column, length;
} api_place;

typedef struct {
    const char *code;
    char message[API_DETAIL_SIZE]; /* valid UTF-8 with no control characters */
    api_place place;
} api_warning;

typedef struct {
    ratiod_problem *problem;
    api_format format;        /* of the model, whatever it was wrapped in */
    char name[API_NAME_SIZE]; /* valid UTF-8, otherwise as the user wrote it; empty if none */
    api_options options;      /* options.values.start is `start` */
    double *start;            /* null, or a value for each variable, NAN where there is none */
    api_warning *warnings;    /* from reading; the solver has its own */
    int warning_count;
    api_place *places; /* null, or each constraint's and then each variable's two bounds' */
    /* Null, or the labels of each variable's two bounds, in one block. Each may be null. */
    const char **bound_labels;
    json_t *params; /* null, or {name: value} for each param that is one value */
    /* Null, or a constraint for each `let`, whose variables are the problem's extended point. */
    ratiod_problem *lets;
    /* How each choice was written, and in the manner of `lets` what its sides were multiplied by.
     */
    int choice_part_count;
    choice_part *choice_parts;
    ratiod_problem *divisors;
    /* What the options `within` and `ranges` ask about, once api_request_override has run. */
    int ranged_count;
    ratiod_sum *ranged;
    const char **ranged_names;
    int *ranged_indices;
} api_request;

/* Fills the request, or leaves it empty and fills the error. The bytes need no terminator and are
 * not kept. Null limits are the defaults. A method that cannot take the problem is an error. */
bool api_read_request(const void *bytes, size_t size, const api_limits *limits,
                      api_request *request, api_error *error);

/* Lays options from flags or a query string over the request's own. Fails, changing nothing, if
 * they do not then suit the problem. */
bool api_request_override(api_request *request, const api_options *overrides, api_error *error);

/* Asks a run for the alternatives and ranges that the options want. */
void api_request_ask(const api_request *request, ratiod_run *run);

/* Replaces the start point, from text such as "x=1,y=2.5". */
bool api_request_set_start(api_request *request, const char *text, api_error *error);

/* Safe on an empty request, and twice. */
void api_request_free(api_request *request);

#endif
