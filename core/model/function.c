/* The table, and what follows from an entry. The entries themselves are in model/functions. */
#include "model/functions/entry.h"
#include "operators.h"

static const function_entry min_entry = {.name = "min"}, max_entry = {.name = "max"};

static const function_entry *const table[] = {[RATIOD_IDENTITY] = &identity_entry,
                                              [RATIOD_SQRT] = &sqrt_entry,
                                              [RATIOD_EXP] = &exp_entry,
                                              [RATIOD_LOG] = &log_entry,
                                              [RATIOD_POWER] = &power_entry,
                                              [RATIOD_ABS] = &abs_entry,
                                              [RATIOD_MIN] = &min_entry,
                                              [RATIOD_MAX] = &max_entry,
                                              [RATIOD_SIN] = &sin_entry,
                                              [RATIOD_COS] = &cos_entry,
                                              [RATIOD_TAN] = &tan_entry,
                                              [RATIOD_ATAN] = &atan_entry,
                                              [RATIOD_TANH] = &tanh_entry,
                                              [RATIOD_ERF] = &erf_entry,
                                              [RATIOD_FLOOR] = &floor_entry,
                                              [RATIOD_CEIL] = &ceil_entry,
                                              [RATIOD_SIGN] = &sign_entry,
                                              /* The core's own. */
                                              [FUNCTION_ENTROPY] = &entropy_entry,
                                              [FUNCTION_LOG_SLOPE] = &log_slope_entry,
                                              [FUNCTION_EXP_SLOPE] = &exp_slope_entry};

const char *ratiod_function_name(ratiod_function function) {
    return (unsigned)function < FIRST_INTERNAL_FUNCTION ? table[function]->name : NULL;
}

/* ---- Values ---- */

static double exponent_of(unary f) {
    return table[f.kind]->power == 0 ? f.exponent : table[f.kind]->power;
}

double unary_value(unary f, double u) {
    return table[f.kind]->derivative(0, u, exponent_of(f));
}

ball unary_precise_value(unary f, ball u, ball exponent) {
    double power = table[f.kind]->power;
    return table[f.kind]->precise(u, power == 0 ? exponent : ball_exact(power));
}

double unary_derivative(unary f, int order, double u) {
    return table[f.kind]->derivative(order, u, exponent_of(f));
}

/* An exponent may have been rounded as it was typed. */
bool unary_is_coarse(unary f) {
    return f.kind == RATIOD_POWER ? 1024 * f.exponent != floor(1024 * f.exponent)
                                  : table[f.kind]->is_coarse;
}

interval unary_enclose(unary f, int order, interval u) {
    return interval_is_empty(u) ? NO_NUMBER : table[f.kind]->enclose(order, u, exponent_of(f));
}

interval unary_preimage(unary f, interval value, interval u) {
    return interval_is_empty(value) || interval_is_empty(u)
               ? NO_NUMBER
               : table[f.kind]->preimage(value, u, exponent_of(f));
}

/* ---- Shape ---- */

/* A derivative that keeps its sign on both sides of a pole says nothing across it. */
static int sign_of_derivative(unary f, int order, interval u) {
    if (u.lower < 0 && u.upper > 0 && unary_has_pole_at_zero(f) && !unary_needs_nonnegative(f))
        return 0;
    interval range = unary_enclose(f, order, u);
    return range.lower >= 0 ? 1 : range.upper <= 0 ? -1 : 0;
}

int unary_direction(unary f, interval u) {
    return sign_of_derivative(f, 1, u);
}

int unary_curvature(unary f, interval u) {
    return sign_of_derivative(f, 2, u);
}

bool unary_needs_nonnegative(unary f) {
    return f.kind == RATIOD_POWER ? f.exponent != floor(f.exponent)
                                  : table[f.kind]->needs_nonnegative;
}

double unary_exponent(unary f) {
    return f.kind == RATIOD_POWER || table[f.kind]->power != 0 ? exponent_of(f) : NAN;
}

double unary_degree(unary f) {
    return table[f.kind]->degree != 0 ? table[f.kind]->degree : unary_exponent(f);
}

double unary_period(unary f) {
    return 2 * table[f.kind]->spacing;
}

double unary_drift(unary f) {
    return table[f.kind]->drift;
}

bool unary_is_whole(unary f) {
    return table[f.kind]->is_whole;
}

/* ---- Breaks ---- */

static break_kind kind_of_break(unary f, bool odd) {
    if (f.kind != RATIOD_POWER || odd)
        return unary_is_log_of_entropy(f) ? BREAK_NONE : table[f.kind]->breaks[odd];
    if (f.exponent <= 1)
        return f.exponent < 0 ? BREAK_POLE : BREAK_NONE;
    return (f.exponent - 1) / 2 == floor(f.exponent / 2) ? BREAK_INFLECTION : BREAK_NONE;
}

bool unary_has_break(unary f, break_kind kind) {
    return kind_of_break(f, false) == kind ||
           (table[f.kind]->spacing > 0 && kind_of_break(f, true) == kind);
}

bool unary_has_pole_at_zero(unary f) {
    return kind_of_break(f, false) == BREAK_POLE && table[f.kind]->phase == 0;
}

ball unary_clearance(unary f, ball u) {
    return table[f.kind]->clearance ? table[f.kind]->clearance(u) : u;
}

/* Beyond this number, breaks cannot be told apart. */
static const double last_numbered = 0x1p44;

static function_break numbered_break(unary f, double k) {
    const function_entry *entry = table[f.kind];
    double at = (k + entry->phase) * entry->spacing;
    return (function_break){kind_of_break(f, k / 2 != floor(k / 2)),
                            entry->spacing == floor(entry->spacing) ? (interval){at, at}
                                                                    : interval_outward(at, at)};
}

int unary_list_breaks(unary f, interval u, int room, function_break *found) {
    const function_entry *entry = table[f.kind];
    double first = 0, last = 0;
    if (entry->spacing > 0) {
        first = floor(u.lower / entry->spacing - entry->phase);
        last = ceil(u.upper / entry->spacing - entry->phase);
        if (!(first > -last_numbered && last < last_numbered && last - first < room + 2))
            return -1;
    }
    int count = 0;
    for (int k = 0; k <= (int)(last - first); k++) {
        function_break next = numbered_break(f, first + k);
        if (next.kind == BREAK_NONE || interval_is_empty(interval_meet(next.at, u)))
            continue;
        if (count == room)
            return -1;
        found[count++] = next;
    }
    return count;
}

function_break unary_worst_break(unary f, interval u, double near) {
    enum { ROOM = 8 };
    function_break found[ROOM], worst = {BREAK_NONE, NO_NUMBER};
    double period = unary_period(f);
    near = clamp(near, u.lower, u.upper);
    if (interval_is_empty(u))
        return worst;
    int count = unary_list_breaks(
        f, period > 0 ? interval_meet(u, (interval){near - period, near + period}) : u, ROOM,
        found);
    if (count < 0)
        return (function_break){kind_of_break(f, kind_of_break(f, true) > kind_of_break(f, false)),
                                u};
    for (int k = 0; k < count; k++)
        if (found[k].kind > worst.kind ||
            (found[k].kind == worst.kind &&
             fabs(found[k].at.lower - near) < fabs(worst.at.lower - near)))
            worst = found[k];
    return worst;
}

/* ---- For the readers ---- */

/* A lone number of 17 digits is rounded as the double that it is. */
ball function_of_number(ratiod_function kind, ball u) {
    unary f = {kind, 0};
    if ((unary_needs_nonnegative(f) && u.high < 0) ||
        (unary_has_pole(f) && unary_clearance(f, u).high == 0))
        return ball_exact(NAN);
    u.doubt = unary_is_whole(f) ? 0 : u.doubt;
    return unary_precise_value(f, u, (ball){0});
}

bool function_may_be_undefined(ratiod_function kind, double exponent) {
    unary f = {kind, exponent};
    return unary_needs_nonnegative(f) || unary_has_pole(f);
}

bool function_enclose(ratiod_function kind, double exponent, double *lower, double *upper) {
    unary f = {kind, exponent};
    interval u = {*lower, *upper}, values = interval_is_empty(u) ? u : unary_enclose(f, 0, u);
    values = interval_is_empty(values) ? WHOLE_LINE : values;
    *lower = values.lower;
    *upper = values.upper;
    return interval_is_empty(u) || ((u.lower >= 0 || !unary_needs_nonnegative(f)) &&
                                    unary_worst_break(f, u, 0).kind != BREAK_POLE);
}

bool function_is_whole(ratiod_function kind, double exponent, bool at_whole_numbers) {
    unary f = {kind, exponent};
    double degree = unary_degree(f);
    bool keeps_whole = !function_is_unary(kind) || (degree >= 0 && degree == floor(degree));
    return unary_is_whole(f) || (at_whole_numbers && keeps_whole);
}
