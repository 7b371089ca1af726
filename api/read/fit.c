/* A fit's sum has, for each row, weight * (observed - fitted)^2 or the same with abs, where the
 * weight and the observed value have no variables.
 *
 * The rows' differences are laid over one another. A leaf of their common formula moves if it is
 * not the same in all, and leaves with the same values throughout are one column. If all that moves
 * in the fitted value is one column, that formula is its curve, however it was typed. */
#include "api/fit.h"

#include "read/intake.h"
#include "reader/label.h"
#include "text/trace.h"
#include "write/build.h"

#include <stdio.h>
#include <stdlib.h>

enum { FEWEST_ROWS = 3, MOST_NESTED_SUMS = 8, MOST_SLOTS = 1000, SLOTS_A_TERM = 16 };
enum { MOST_POINTS = 3000, WORST_POINTS = 30, CURVE_STEPS = 1000 };
/* Inputs that span this factor, with half of them in its lowest tenth, get a log scale. */
enum { LOGARITHMIC_SPAN = 200 };

/* A place in the common formula. Its operands' slots follow it, up to `end`. */
typedef struct slot slot;
struct slot {
    const operation *first, *now; /* in the first row, and in the one last laid over it */
    slot *end;
    uint64_t column; /* a hash of its values */
    bool is_leaf, moves;
    bool varies;     /* with the variables, in some row */
    bool is_retyped; /* rows have it from different places in the text, or in different forms */
};

/* The objective counts scale * (observed - fitted). */
typedef struct {
    const operation *difference;
    span key;
    double scale, input, observed, fitted;
} fit_row;

typedef struct {
    const slot *slot;
    double sign; /* within the observed value, or the fitted one */
    bool is_observed;
} fit_term;

typedef struct {
    LIST(fit_row) rows; /* from the last */
    LIST(fit_term) terms;
    const slot *input; /* null unless the fitted value takes one number from each row */
} fit;

#define EACH(item, list)                                                                           \
    for (__typeof__ (&*(list).items)(item) = (list).items; (item) < (list).items + (list).count;   \
         (item)++)

static slot *unfold(slot *s, const slot *last, const operation *first, const operation *second) {
    *s = (slot){first, .end = s + 1};
    s->is_leaf = s >= last || first == second || !first->left || first->kind != second->kind ||
                 first->kind == OP_PIECEWISE;
    if (!s->is_leaf)
        s->end = unfold(unfold(s + 1, last, first->left, second->left), last, first->right,
                        second->right);
    return s->end;
}

static void lay_over(slot *s, const operation *o) {
    bool is_alike = o->kind == s->first->kind && o->function == s->first->function;
    s->column = hash_bytes(s->column, (span){(const char *)&o->value, sizeof o->value});
    s->moves |= is_alike && o->kind == OP_NUMBER ? o->value != s->first->value : o != s->first;
    s->varies |= o->varies;
    s->is_retyped |= !is_alike || o->text.start != s->first->text.start;
    s->is_leaf |= !is_alike;
    s->now = o;
    if (!s->is_leaf) {
        lay_over(s + 1, o->left);
        lay_over(s[1].end, o->right);
    }
}

/* The first leaf that moves, from there on within the whole; or null. */
static const slot *moving_leaf(const slot *from, const slot *whole) {
    while (from < whole->end && !(from->is_leaf && from->moves))
        from = from->is_leaf ? from->end : from + 1;
    return from < whole->end ? from : NULL;
}

#define EACH_MOVING(leaf, whole)                                                                   \
    for (const slot *(leaf) = moving_leaf(whole, whole); (leaf);                                   \
         (leaf) = moving_leaf((leaf)->end, whole))

/* Takes constant factors and divisors into the weight. A row may have no variable, as where a
 * recurrence starts, and its weight is then the plain number. */
static const operation *unweighted(reader *r, const operation *o, double *weight) {
    for (; o->kind == OP_MULTIPLY || o->kind == OP_DIVIDE; reader_spend(r, 1, NOWHERE)) {
        bool is_left = o->varies ? o->right->varies : o->kind == OP_MULTIPLY && o->right->left;
        const operation *constant = is_left ? o->left : o->right;
        if (constant->varies || (o->kind == OP_DIVIDE && is_left))
            break;
        *weight *= o->kind == OP_DIVIDE ? 1 / constant->value : constant->value;
        o = is_left ? o->right : o->left;
    }
    return o;
}

/* A weight of 0 is a filter. A turn may be a sum itself, which is the number 0 if it is empty. */
static bool find_rows(reader *r, const operation *turn, double outer_weight, int depth, fit *f) {
    for (; turn->kind == OP_TURN; turn = turn->left) {
        double weight = outer_weight, inner = 1;
        const operation *o = unweighted(r, turn->right, &weight);
        reader_spend(r, 1, NOWHERE);
        if (o->kind == OP_TURN || (o->kind == OP_NUMBER && o->value == 0)) {
            if (depth == MOST_NESTED_SUMS || !find_rows(r, o, weight, depth + 1, f))
                return false;
            continue;
        }
        bool is_square = o->kind == OP_POWER && !o->right->varies && o->right->value == 2;
        if (weight < 0 || !(is_square || (o->kind == OP_FUNCTION && o->function == RATIOD_ABS)))
            return false;
        o = unweighted(r, is_square ? o->left : o->right, &inner);
        double scale = fabs(inner) * (is_square ? sqrt(weight) : weight);
        if (scale != 0)
            PUSH(r, f->rows, (fit_row){o, turn->text, .scale = scale});
    }
    return true;
}

/* What is added on the right stays whole, as the brackets of y - (a*x + x^2) ask. */
static void find_terms(reader *r, const slot *s, fit *f) {
    const operation *o = s->first;
    fit_term term = {s, 1, false};
    if (!s->is_leaf && (o->kind == OP_ADD || o->kind == OP_SUBTRACT)) {
        find_terms(r, s + 1, f);
        term = (fit_term){s[1].end, o->kind == OP_ADD ? 1 : -1, false};
    } else if (!s->is_leaf && o->kind == OP_MULTIPLY && !s[1].moves && o->left->value == -1 &&
               !o->left->varies) {
        term = (fit_term){s[1].end, -1, false};
    }
    PUSH(r, f->terms, term);
}

static bool is_acted_on(const fit *f, const slot *data) {
    EACH (t, f->terms)
        EACH_MOVING (leaf, t->slot)
            if (t->slot->varies && (!data || leaf->column == data->column))
                return true;
    return false;
}

/* Data that the variables act on, as the x^2 of a*x + x^2 - y, is a part of the curve, unless there
 * is no other. Of z + a*x - y it is y - z that is observed, and not z - y. */
static bool choose_observed(fit *f) {
    const fit_term *lead = NULL;
    double varying_sign = 0;
    EACH (t, f->terms)
        varying_sign = varying_sign == 0 && t->slot->varies ? t->sign : varying_sign;
    for (int pass = 0; pass < 2 && !lead; pass++)
        EACH (t, f->terms) {
            EACH_MOVING (leaf, t->slot)
                t->is_observed |= !t->slot->varies && (pass > 0 || !is_acted_on(f, leaf));
            if (t->is_observed && (!lead || lead->sign == varying_sign))
                lead = t;
        }
    double sign = lead ? lead->sign : 0;
    EACH (t, f->terms)
        t->sign *= t->is_observed ? sign : -sign;
    return lead && is_acted_on(f, NULL);
}

static const slot *find_input(const fit *f) {
    const slot *input = NULL;
    EACH (t, f->terms)
        EACH_MOVING (leaf, t->slot) {
            if (t->is_observed)
                break;
            input = input ? input : leaf;
            if (leaf->first->kind != OP_NUMBER || leaf->is_retyped || leaf->column != input->column)
                return NULL;
        }
    return input;
}

/* The terms that are added come first. */
static const char *name_observed(reader *r, const fit *f) {
    const char *name = "";
    for (int k = 0; k < 2 * f->terms.count; k++) {
        const fit_term *t = &f->terms.items[k % f->terms.count];
        if (!t->is_observed || (t->sign > 0) != (k < f->terms.count))
            continue;
        if (t->slot->is_retyped)
            return "value";
        const operation *o = t->slot->first;
        char text[3 * LABEL_SIZE];
        bool is_sum = t->sign < 0 && (o->kind == OP_ADD || o->kind == OP_SUBTRACT);
        const char *sign = t->sign < 0 ? " - " : " + ";
        snprintf(text, sizeof text, is_sum ? "%s%s(%s)" : "%s%s%s", name, *name ? sign : "",
                 label_of_text(r, "", o->text));
        name = label_of_text(r, "", span_of(text));
    }
    return name;
}

static bool read_sum(reader *r, const operation *last_turn, int variable_count, fit *f) {
    if (!find_rows(r, last_turn, 1, 1, f) || f->rows.count < FEWEST_ROWS)
        return false;
    const fit_row *rows = f->rows.items;
    slot *formula = NEW(r, slot, 2 * MOST_SLOTS + 1);
    unfold(formula, formula + MOST_SLOTS, rows[0].difference, rows[1].difference);
    reader_spend(r, (size_t)f->rows.count * (size_t)(formula->end - formula) / SLOTS_A_TERM,
                 NOWHERE);
    EACH (row, f->rows)
        lay_over(formula, row->difference);
    /* With a variable for each row, it is a projection or a schedule. */
    EACH_MOVING (leaf, formula)
        if (leaf->first->kind == OP_VARIABLE && variable_count >= f->rows.count)
            return false;
    find_terms(r, formula, f);
    if (!choose_observed(f))
        return false;
    f->input = find_input(f);
    EACH (row, f->rows) {
        lay_over(formula, row->difference);
        row->input = f->input ? f->input->now->value : NAN;
        EACH (t, f->terms)
            *(t->is_observed ? &row->observed : &row->fitted) += t->sign * t->slot->now->value;
    }
    return true;
}

typedef struct {
    trace trace;
    json_t *reply;
    int steps, count; /* of the search for a fit, and the fits found */
    bool rises;
    fit found;
} plot;

/* `slope` has the sign of the objective's change as this operation's value grows. */
static void find_fits(reader *r, plot *p, const operation *o, double slope) {
    if (!o->varies || !o->left || p->count > 1 || ++p->steps > MOST_SLOTS)
        return;
    fit f = {0};
    if (o->kind != OP_TURN) {
        double u = o->left->value, v = o->right->value, here = operation_apply(o, u, v);
        find_fits(r, p, o->left, slope * (operation_apply(o, u + fabs(u) + 1, v) - here));
        find_fits(r, p, o->right, slope * (operation_apply(o, u, v + fabs(v) + 1) - here));
    } else if (read_sum(r, o, p->trace.variables.count, &f)) {
        p->found = f;
        p->count++;
        p->rises = slope > 0;
    }
}

static double value_at(const slot *s, double input) {
    if (s->is_leaf)
        return s->moves ? input : s->first->value;
    return operation_apply(s->first, value_at(s + 1, input), value_at(s[1].end, input));
}

static int rising(const void *a, const void *b) {
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* It is broken where it is undefined or runs far off, as at a pole between two rows. */
static json_t *curve_json(const fit *f, const char *input) {
    double left = HUGE_VAL, right = -HUGE_VAL, bottom = HUGE_VAL, top = -HUGE_VAL;
    EACH (row, f->rows) {
        left = fmin(left, row->input);
        right = fmax(right, row->input);
        bottom = fmin(bottom, fmin(row->observed, row->fitted));
        top = fmax(top, fmax(row->observed, row->fitted));
    }
    double xs[2 * CURVE_STEPS + 1] = {right};
    int count = 1, low = 0;
    EACH (row, f->rows) {
        low += row->input < right / 10;
        if (f->rows.count <= CURVE_STEPS)
            xs[count++] = row->input;
    }
    bool is_log = left > 0 && right >= LOGARITHMIC_SPAN * left && 2 * low >= f->rows.count;
    for (int k = 0; k < CURVE_STEPS; k++) {
        double share = (double)k / CURVE_STEPS;
        xs[count++] = is_log ? left * pow(right / left, share) : left + share * (right - left);
    }
    qsort(xs, (size_t)count, sizeof *xs, rising);
    json_t *points = json_array();
    for (int k = 0; k < count; k++) {
        double y = 0;
        EACH (t, f->terms)
            y += t->is_observed ? 0 : t->sign * value_at(t->slot, xs[k]);
        y = fmax(y - top, bottom - y) <= top - bottom ? y : NAN;
        append(&points, json_pack("{so so}", "x", number_json(xs[k]), "y", number_json(y)));
    }
    return json_pack("{ss sb so}", "input", input, "logarithmic", is_log, "points", points);
}

/* Of many rows: the worst, so that no outlier is lost, and a share of the rest. Multiples of the
 * golden ratio spread that evenly, even if a table's inputs repeat with a period. */
static void write_fit(draft *d) {
    plot *p = (plot *)d->trace;
    find_fits(d->reader, p, p->trace.last, 1);
    if (p->count != 1 || !p->rises || p->steps > MOST_SLOTS)
        return;
    const fit *f = &p->found;
    int count = f->rows.count;
    double *misses = NEW(d->reader, double, count), squares = 0;
    const char *observed = name_observed(d->reader, f);
    const char *input = f->input ? label_of_text(d->reader, "", f->input->first->text) : NULL;
    bool is_weighted = false;
    EACH (row, f->rows) {
        misses[row - f->rows.items] = row->scale * fabs(row->observed - row->fitted);
        squares += pow(row->observed - row->fitted, 2);
        is_weighted |= row->scale != 1;
    }
    qsort(misses, (size_t)count, sizeof *misses, rising);
    json_t *rows = json_array();
    for (int k = count - 1; k >= 0; k--) {
        const fit_row *row = &f->rows.items[k];
        double residual = row->scale * (row->observed - row->fitted);
        if (fmod(k * 1.618033988749895, 1) * count < MOST_POINTS ||
            fabs(residual) > misses[count - 1 - WORST_POINTS])
            append(&rows, json_pack("{ss so so so so}", "key", shown(row->key).text, "x",
                                    number_json(row->input), "observed", number_json(row->observed),
                                    "fitted", number_json(row->fitted), "residual",
                                    number_json(residual)));
    }
    p->reply = json_pack("{ss si sb so so}", "observed", observed, "row_count", count, "weighted",
                         is_weighted, "root_mean_square", number_json(sqrt(squares / count)),
                         "rows", rows);
    if (input)
        put(&p->reply, "curve", curve_json(f, input));
    if (!p->reply)
        fail_memory(d->reader);
}

/* Any other fault is of a formula that is undefined at the point, which has no plot. */
json_t *api_fit_json(const void *bytes, size_t size, const api_limits *limits, const json_t *point,
                     api_error *error) {
    plot p = {{point, .use = write_fit}, .reply = json_null()};
    api_request request;
    intake_read(bytes, size, limits, &p.trace, &request, error);
    api_request_free(&request);
    return error->kind == API_OVER_LIMIT || error->kind == API_NO_MEMORY ? NULL : p.reply;
}
