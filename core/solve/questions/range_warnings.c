/* The warnings for ranges that are not tight, or have no limit. */
#include "solve/questions/survey.h"
#include "solve/report.h"

#include <stdio.h>

enum { MOST_NAMED = 4 };

/* Among constraints, a flow or a stock may well take any value, and that is no news. */
static bool spans_its_bounds(const survey *s, int k) {
    if (!s->fit && ratiod_constraint_count(s->q->problem) > 0)
        return false;
    int j = s->quantities[k].variable;
    const ratiod_variable *v = j >= 0 ? &s->q->problem->variables[j] : NULL;
    const range_end *upper = &s->ends[2 * k], *lower = upper + 1;
    return v && v->type == RATIOD_CONTINUOUS && v->lower < v->upper && upper->state == END_TIGHT &&
           lower->state == END_TIGHT && upper->limit >= v->upper && -lower->limit <= v->lower;
}

static bool has_state(const survey *s, int k, end_state state) {
    return s->ends[2 * k].state == state || s->ends[2 * k + 1].state == state ||
           (state == END_ENDLESS && spans_its_bounds(s, k));
}

static void name_quantity(const survey *s, int k, char *name, size_t size) {
    const quantity *own = &s->quantities[k];
    const char *const *names = s->q->run->quantity_names;
    if (names)
        name_text(names[k], name, size);
    else if (own->variable >= 0)
        name_text(s->q->problem->variables[own->variable].name, name, size);
    else
        snprintf(name, size, "quantity %d", k + 1);
}

/* The message names the quantities that have an end in that state, if there are any. */
static void warn_of(const survey *s, end_state state, const char *code, const char *before,
                    const char *after) {
    char message[RATIOD_MESSAGE_SIZE], name[48];
    int count = 0, length = snprintf(message, sizeof message, "%s", before);
    for (int k = 0; k < s->q->run->quantity_count; k++) {
        if (!has_state(s, k, state) || count++ >= MOST_NAMED)
            continue;
        name_quantity(s, k, name, sizeof name);
        length += snprintf(message + length, sizeof message - (size_t)length, "%s%s",
                           count > 1 ? ", " : " ", name);
    }
    if (count > MOST_NAMED)
        length += snprintf(message + length, sizeof message - (size_t)length, " and %d more",
                           count - MOST_NAMED);
    snprintf(message + length, sizeof message - (size_t)length, ". %s", after);
    if (count > 0)
        run_warn(s->q->run, code, message);
}

void survey_conclude(const survey *s) {
    char cause[64];
    snprintf(cause, sizeof cause, "%s cut short the range of", inquiry_cause_of_stop(s->q));
    warn_of(s, END_OPEN, "cut_short", cause, "The limits given are true, but may be wider.");
    warn_of(s, END_ENDLESS, "not_determined", "The nearly best points do not determine",
            "They reach as far out as was tried, or span the whole of the stated bounds.");
    warn_of(s, END_LOOSE, "not_proven", "No tight limit could be proven for",
            "The limits given are true, but may be wider. Try tighter bounds.");
}
