#include "api/options.h"

#include "api/spelling.h"
#include "base/fault.h"
#include "base/nearest.h"
#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

const api_option api_option_table[API_OPTION_COUNT] = {
    {API_OPTION_METHOD, "method", "method", "NAME", "string", "auto",
     "auto, or paper for Zhang and Gao's algorithm"},
    {API_OPTION_ABS_GAP, "abs_gap", "abs-gap", "GAP", "number", "not given",
     "stop when the objective is within this of the bound"},
    {API_OPTION_REL_GAP, "rel_gap", "rel-gap", "GAP", "number", "1e-6",
     "or when it is within this share of the objective"},
    {API_OPTION_TIME_LIMIT, "time_limit", "time-limit", "SECONDS", "number", "600",
     "stop after this long"},
    {API_OPTION_NODE_LIMIT, "node_limit", "node-limit", "COUNT", "integer", "none",
     "stop after this many nodes"},
    {API_OPTION_MEMORY_LIMIT, "memory_limit", "memory-limit", "MIB", "integer", "automatic",
     "stop when the search tree needs this many MiB"},
    {API_OPTION_THREADS, "threads", "threads", "COUNT", "integer",
     "1 in the service, all cores on the command line", "threads for the search"},
    {API_OPTION_SOLUTIONS, "solutions", "solutions", "COUNT", "integer", "1",
     "give this many best points that differ in their integers"},
    {API_OPTION_WITHIN, "within", "within", "MARGIN", "number", "none",
     "give ranges over all points within this of the best, such as 1 or 5%"},
    {API_OPTION_RANGES, "ranges", "ranges", "NAMES", "string", "every variable, up to 50",
     "the variables and lets that get such ranges"},
    {API_OPTION_START, "start", "start", "x=1,y=2", "object", "none", "a point to try first"}};

enum { MEBIBYTE = 1 << 20 };

/* A limit above its `most` is as good as none, and is held there. */
static const struct {
    double least, most;
    bool whole, is_limit;
    const char *wanted;
} ranges[API_OPTION_COUNT] = {
    [API_OPTION_ABS_GAP] = {0, 1e300, false, false, "a number, 0 or more"},
    [API_OPTION_REL_GAP] = {0, 1e300, false, false, "a number, 0 or more"},
    [API_OPTION_TIME_LIMIT] = {1e-300, 1e9, false, true, "a number of seconds above 0"},
    [API_OPTION_NODE_LIMIT] = {1, 1e15, true, true, "a whole number, 1 or more"},
    [API_OPTION_MEMORY_LIMIT] = {1, 1e9, true, true, "a whole number of MiB, 1 or more"},
    [API_OPTION_THREADS] = {1, 1024, true, false, "a whole number from 1 to 1024"},
    [API_OPTION_SOLUTIONS] = {1, 1000, true, false, "a whole number from 1 to 1000"},
    [API_OPTION_WITHIN] = {0, 1e300, false, false, "a number, 0 or more, or a share such as 5%"}};

api_options api_default_options(void) {
    api_options options = {.values = ratiod_default_options(), .solutions = 1};
    return options;
}

const api_option *api_option_find(const char *name, api_error *error) {
    for (const api_option *option = api_option_table; option < api_option_table + API_OPTION_COUNT;
         option++)
        if (strcmp(name, option->name) == 0 || strcmp(name, option->flag) == 0)
            return option;
    nearest search = {.typed = span_of(name)};
    for (api_option_id id = 0; id < API_OPTION_COUNT; id++)
        nearest_offer(&search, api_option_table[id].name);
    fault_set(error, API_INVALID, "There is no option \"%s\". The nearest is \"%s\".",
              shown(search.typed).text, search.best);
    return NULL;
}

static double get_number(const api_options *options, api_option_id id) {
    const ratiod_options *values = &options->values;
    switch (id) {
    case API_OPTION_METHOD:
        return values->method;
    case API_OPTION_ABS_GAP:
        return values->abs_gap;
    case API_OPTION_REL_GAP:
        return values->rel_gap;
    case API_OPTION_TIME_LIMIT:
        return values->time_limit;
    case API_OPTION_NODE_LIMIT:
        return (double)values->node_limit;
    case API_OPTION_MEMORY_LIMIT:
        return ceil((double)values->memory_limit / MEBIBYTE);
    case API_OPTION_THREADS:
        return values->threads;
    case API_OPTION_SOLUTIONS:
        return options->solutions;
    case API_OPTION_WITHIN:
        return options->within;
    default:
        return NAN;
    }
}

static void set_number(api_options *options, api_option_id id, double number) {
    ratiod_options *values = &options->values;
    options->given[id] = true;
    if (id == API_OPTION_METHOD)
        values->method = (ratiod_method)number;
    else if (id == API_OPTION_ABS_GAP)
        values->abs_gap = number;
    else if (id == API_OPTION_REL_GAP)
        values->rel_gap = number;
    else if (id == API_OPTION_TIME_LIMIT)
        values->time_limit = number;
    else if (id == API_OPTION_NODE_LIMIT)
        values->node_limit = (int64_t)number;
    else if (id == API_OPTION_MEMORY_LIMIT)
        values->memory_limit = (size_t)fmin(number * MEBIBYTE, (double)(SIZE_MAX >> 1));
    else if (id == API_OPTION_THREADS)
        values->threads = (int)number;
    else if (id == API_OPTION_SOLUTIONS)
        options->solutions = (int)number;
    else if (id == API_OPTION_WITHIN)
        options->within = number;
}

static bool set_method(api_options *options, span text, api_error *error) {
    for (ratiod_method method = RATIOD_METHOD_AUTO; method <= RATIOD_METHOD_PAPER; method++)
        if (span_is_any_case(span_trim(text), ratiod_method_name(method))) {
            set_number(options, API_OPTION_METHOD, method);
            return true;
        }
    return fault_set(error, API_INVALID, "The method must be \"auto\" or \"paper\", not \"%s\".",
                     shown(text).text);
}

static bool set_ranges(api_options *options, span text, api_error *error) {
    text = span_trim(text);
    size_t length = 0;
    for (size_t step; length < text.length && (step = api_character_length(text.start + length));)
        length += step;
    if (strspn(text.start, ", ") >= length || length != text.length ||
        length >= sizeof options->ranges)
        return fault_set(error, API_INVALID,
                         "The option ranges must be names such as \"top, half\", in under %zu "
                         "bytes of UTF-8. An indexed name stands for all its members.",
                         sizeof options->ranges);
    snprintf(options->ranges, sizeof options->ranges, "%.*s", (int)length, text.start);
    options->given[API_OPTION_RANGES] = true;
    return true;
}

bool api_options_set(api_options *options, api_option_id id, const char *text, api_error *error) {
    span value = span_of(text);
    if (id == API_OPTION_METHOD)
        return set_method(options, value, error);
    if (id == API_OPTION_RANGES)
        return set_ranges(options, value, error);
    if (id >= API_OPTION_START)
        return fault_set(error, API_INVALID,
                         "A start point cannot be given here: it belongs with "
                         "the problem's variables.");
    span digits = span_trim(value);
    bool is_percent = id == API_OPTION_WITHIN && digits.length > 0 && span_end(digits)[-1] == '%';
    digits.length -= is_percent;
    double number = NAN;
    if (ranges[id].is_limit && span_is_any_case(value, "none"))
        number = HUGE_VAL;
    else if (!number_from_text(is_percent ? span_trim(digits) : value, &number))
        number = NAN;
    if (ranges[id].is_limit && number > ranges[id].most)
        number = ranges[id].most;
    if (!(number >= ranges[id].least && number <= ranges[id].most) ||
        (ranges[id].whole && number != floor(number)))
        return fault_set(error, API_INVALID, "The option %s must be %s, not \"%s\".%s",
                         api_option_table[id].name, ranges[id].wanted, shown(value).text,
                         has_decimal_comma(value) ? " Write a decimal comma as a point." : "");
    set_number(options, id, number);
    if (id == API_OPTION_WITHIN)
        options->within_is_percent = is_percent;
    return true;
}

void api_options_merge(api_options *options, const api_options *overrides) {
    for (api_option_id id = 0; id < API_OPTION_START; id++)
        if (overrides->given[id])
            set_number(options, id, get_number(overrides, id));
    if (overrides->given[API_OPTION_WITHIN])
        options->within_is_percent = overrides->within_is_percent;
    if (overrides->given[API_OPTION_RANGES])
        memcpy(options->ranges, overrides->ranges, sizeof options->ranges);
}

void api_options_text(const api_options *options, api_option_id id,
                      char text[API_OPTION_TEXT_SIZE]) {
    if (id == API_OPTION_RANGES) {
        memcpy(text, options->ranges, sizeof options->ranges);
        return;
    }
    double number = get_number(options, id);
    number_text digits = number_to_text(number);
    snprintf(text, API_OPTION_TEXT_SIZE, "%s%s",
             id == API_OPTION_METHOD              ? ratiod_method_name(options->values.method)
             : ranges[id].is_limit && number == 0 ? "none"
                                                  : digits.text,
             id == API_OPTION_WITHIN && options->within_is_percent ? "%" : "");
}

static json_t *option_json(const api_options *options, api_option_id id) {
    if (id == API_OPTION_METHOD || id == API_OPTION_RANGES ||
        (id == API_OPTION_WITHIN && options->within_is_percent)) {
        char text[API_OPTION_TEXT_SIZE];
        api_options_text(options, id, text);
        return json_string(text);
    }
    double number = get_number(options, id);
    if (!isfinite(number) || (ranges[id].is_limit && number == 0))
        return json_null();
    return ranges[id].whole ? json_integer((json_int_t)number) : json_real(number);
}

json_t *api_options_json(const api_options *options) {
    json_t *object = json_object();
    for (api_option_id id = 0; object && id < API_OPTION_START; id++)
        if (options->given[id] &&
            json_object_set_new(object, api_option_table[id].name, option_json(options, id)) != 0) {
            json_decref(object);
            return NULL;
        }
    return object;
}
