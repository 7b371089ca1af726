#include "draft/ranged.h"

#include "base/fault.h"
#include "base/nearest.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_UNNAMED = 50 };

/* The candidates are the variables, and then the `let`s. */
static int candidate_count(const api_request *request) {
    return ratiod_variable_count(request->problem) +
           (request->lets ? ratiod_constraint_count(request->lets) : 0);
}

static const char *name_of(const api_request *request, int k) {
    int n = ratiod_variable_count(request->problem);
    return k < n ? ratiod_get_variable(request->problem, k)->name
                 : ratiod_get_constraint(request->lets, k - n)->label;
}

static const char separators[] = ", \t\r\n";

/* Up to one of the stops. Within brackets they part indices, not names. */
static span name_at(const char *start, const char *stops) {
    const char *at = start;
    bool in_quotes = false;
    for (int depth = 0; *at && (depth > 0 || !strchr(stops, *at)); at++) {
        in_quotes ^= depth > 0 && *at == '"';
        if (!in_quotes)
            depth += (*at == '[' || *at == '(') - (*at == ']' || *at == ')');
    }
    return span_trim(span_between(start, at));
}

static bool is_optional(char c, bool in_index) {
    return c == '"' || c == '\'' || (c == ' ' && in_index);
}

/* A stem stands for all its members. Loosely, quotes and an index's spaces do not count. */
static bool matches(span typed, const char *name, bool loosely) {
    bool in_index = false;
    for (const char *at = typed.start; at < span_end(typed); at++) {
        in_index |= *at == '[';
        if (loosely && is_optional(*at, in_index))
            continue;
        while (loosely && is_optional(*name, in_index))
            name++;
        if (*at != *name++)
            return false;
    }
    return *name == '\0' || *name == '[';
}

static bool mark_matches(const api_request *request, span typed, bool *chosen) {
    bool found = false;
    for (int loosely = 0; loosely < 2 && !found; loosely++)
        for (int k = 0, count = candidate_count(request); k < count; k++)
            if (matches(typed, name_of(request, k), loosely))
                found = chosen[k] = true;
    return found;
}

static bool refuse_name(const api_request *request, span typed, api_error *error) {
    nearest search = {.typed = typed};
    for (int k = 0; k < candidate_count(request); k++)
        nearest_offer(&search, name_of(request, k));
    return fault_set(
        error, API_INVALID,
        "The option ranges names \"%s\", which is no variable or let. The nearest is \"%s\".",
        shown(typed).text, shown(span_of(search.best ? search.best : name_of(request, 0))).text);
}

static bool mark(const api_request *request, const api_options *options, bool *chosen,
                 api_error *error) {
    int n = ratiod_variable_count(request->problem);
    if (!options->given[API_OPTION_RANGES]) {
        memset(chosen, true, (size_t)n);
        return n <= MOST_UNNAMED || fault_set(error, API_INVALID,
                                              "With %d variables, within needs the option ranges "
                                              "to name those that matter, such as ranges = \"%s\".",
                                              n, shown(span_of(name_of(request, 0))).text);
    }
    for (const char *list = options->ranges; *(list += strspn(list, separators));) {
        /* A space parts two names, unless one has it, as a JSON problem's may. */
        span whole = name_at(list, ","), typed = whole;
        if (whole.length == 0 || !mark_matches(request, whole, chosen)) {
            typed = name_at(list, separators);
            if (typed.length == 0 || !mark_matches(request, typed, chosen))
                return refuse_name(request, whole, error);
        }
        list = span_end(typed);
    }
    return true;
}

static bool keep(api_request *request, const bool *chosen, api_error *error) {
    static const double one = 1;
    size_t room = 1;
    for (int k = 0; k < candidate_count(request); k++)
        room += chosen[k];
    api_request made = {.ranged = calloc(room, sizeof(ratiod_sum)),
                        .ranged_names = calloc(room, sizeof(const char *)),
                        .ranged_indices = calloc(room, sizeof(int))};
    if (!made.ranged || !made.ranged_names || !made.ranged_indices) {
        ranged_free(&made);
        return fault_set(error, API_NO_MEMORY, "There is not enough memory for the ranges.");
    }
    ranged_free(request);
    int n = ratiod_variable_count(request->problem), count = 0;
    for (int k = 0; k < candidate_count(request); k++) {
        if (!chosen[k])
            continue;
        const ratiod_constraint *let = k < n ? NULL : ratiod_get_constraint(request->lets, k - n);
        made.ranged_indices[count] = k;
        made.ranged_names[count] = name_of(request, k);
        made.ranged[count] =
            let ? (ratiod_sum){let->linear, let->ratio_count, let->ratios}
                : (ratiod_sum){.linear = {1, &made.ranged_indices[count], &one, 0}};
        count++;
    }
    request->ranged_count = count;
    request->ranged = made.ranged;
    request->ranged_names = made.ranged_names;
    request->ranged_indices = made.ranged_indices;
    return true;
}

bool ranged_choose(api_request *request, const api_options *options, api_error *error) {
    if (!options->given[API_OPTION_WITHIN])
        return !options->given[API_OPTION_RANGES] ||
               fault_set(error, API_INVALID,
                         "The option ranges needs within, such as within = 5%%, to say how near "
                         "the best a point must be.");
    bool *chosen = calloc((size_t)candidate_count(request), sizeof *chosen);
    bool done = chosen
                    ? mark(request, options, chosen, error) && keep(request, chosen, error)
                    : fault_set(error, API_NO_MEMORY, "There is not enough memory for the ranges.");
    free(chosen);
    return done;
}

void ranged_free(api_request *request) {
    free(request->ranged);
    free((void *)request->ranged_names);
    free(request->ranged_indices);
}
