/* The one table of solver options, behind JSON, text models, flags, query strings and AMPL. */
#ifndef API_OPTIONS_H
#define API_OPTIONS_H

#include "api/error.h"
#include "ratiod.h"

typedef enum {
    API_OPTION_METHOD,
    API_OPTION_ABS_GAP,
    API_OPTION_REL_GAP,
    API_OPTION_TIME_LIMIT,
    API_OPTION_NODE_LIMIT,
    API_OPTION_MEMORY_LIMIT,
    API_OPTION_THREADS,
    API_OPTION_SOLUTIONS,
    API_OPTION_WITHIN,
    API_OPTION_RANGES,
    API_OPTION_START, /* needs the problem's names: see api_request_set_start */
    API_OPTION_COUNT
} api_option_id;

typedef struct {
    api_option_id id;
    const char *name;         /* "time_limit" */
    const char *flag;         /* "time-limit", to follow "--" */
    const char *argument;     /* "SECONDS" */
    const char *json_type;    /* "string", "number", "integer" or "object" */
    const char *default_text; /* "600" */
    const char *help;
} api_option;

/* In the order of api_option_id. */
extern const api_option api_option_table[API_OPTION_COUNT];

enum { API_OPTION_TEXT_SIZE = 1024 };

typedef struct {
    ratiod_options values;
    int solutions;
    double within;
    bool within_is_percent;
    char ranges[API_OPTION_TEXT_SIZE]; /* names, parted by commas */
    bool given[API_OPTION_COUNT];      /* which ones the user set */
} api_options;

/* ratiod_default_options, with none given. */
api_options api_default_options(void);

/* By name or flag. If unknown: null, and an error (which may be null) with the nearest name. */
const api_option *api_option_find(const char *name, api_error *error);

/* Sets an option from its text, such as "1e-4" or "paper". Any but API_OPTION_START. */
bool api_options_set(api_options *options, api_option_id id, const char *text, api_error *error);

/* Copies over the options given in `overrides`, except the start. */
void api_options_merge(api_options *options, const api_options *overrides);

/* An option's value as text that api_options_set reads back exactly. Any but API_OPTION_START. */
void api_options_text(const api_options *options, api_option_id id,
                      char text[API_OPTION_TEXT_SIZE]);

/* The given options, except the start, as the `options` of a JSON problem. */
json_t *api_options_json(const api_options *options);

#endif
