#include "convex/program.h"

#include "support/array.h"
#include "support/vector.h"

enum { SIZING_ROUNDS = 6, SHORTEST_RUN = 16 };

/* Of their size: ends that are nearer than this leave no interior worth the name. */
static const double thinnest = 1e-11;

typedef struct {
    convex_program *p;
    workforce crew;
    double norm_discount;
    int *term_of; /* by column: its coordinate, or 0 */
    int *rows, *cols, *scratch;
    /* The row in hand. */
    int count, curved_count, curved_room, *curved_index;
    double constant, *curved_value;
} assembler;

double row_times(const program_row *row, const double *z) {
    const affine *f = &row->linear;
    double sum = row->run > 0 ? vector_dot(row->run, f->value, z + f->index[0]) : 0;
    for (int k = row->run; k < f->count; k++)
        sum += f->value[k] * z[f->index[k]];
    return sum;
}

void row_add(const program_row *row, double weight, double *target) {
    const affine *f = &row->linear;
    if (row->run > 0)
        vector_add(row->run, weight, f->value, target + f->index[0]);
    for (int k = row->run; k < f->count; k++)
        target[f->index[k]] += weight * f->value[k];
}

void convex_program_point(const convex_program *p, const double *z, double *x) {
    for (int j = 0; j < p->form->graph.m->n; j++)
        x[j] = p->place[j] >= 0 ? z[p->place[j]] : p->fixed[j];
}

static bool is_thin(interval range) {
    return range.upper - range.lower <= thinnest * lesser(interval_size(range), DBL_MAX) + 1e-200;
}

/* ---- Variables and terms ---- */

static void add_variable(convex_program *p, interval bounds, interval range, int convexity) {
    p->lower[p->n] = bounds.lower;
    p->upper[p->n] = bounds.upper;
    p->size[p->n] = interval_is_finite(range) ? range.upper - range.lower : 0;
    p->convexity[p->n++] = convexity;
}

static void place_variables(convex_program *p, const double *lower, const double *upper) {
    const convex_form *form = p->form;
    const graph *g = &form->graph;
    for (int j = 0; j < g->width; j++) {
        interval box = lower && j < g->m->n ? (interval){lower[j], upper[j]} : WHOLE_LINE;
        interval bounds = interval_meet((interval){form->lower[j], form->upper[j]}, box);
        interval range = interval_meet(interval_meet(root_range(g, j), box), bounds);
        bool is_fixed = is_thin(j < g->m->n ? range : bounds);
        p->place[j] = form->roles[j] == ROLE_VARIABLE && !is_fixed ? p->n : -1;
        p->fixed[j] = range.lower == bounds.lower   ? range.lower
                      : range.upper == bounds.upper ? range.upper
                                                    : (range.lower + range.upper) / 2;
        if (p->place[j] >= 0)
            add_variable(p, bounds, is_thin(range) ? WHOLE_LINE : range, g->columns[j].convexity);
    }
    for (int j = g->m->n; j < g->width; j++)
        if (form->roles[j] != ROLE_UNUSED && column_is_norm(form, j)) {
            p->norms[p->norm_count].variable = p->n;
            p->norm_place[j] = ++p->norm_count;
            add_variable(p, (interval){0, HUGE_VAL}, (interval){0, g->upper[j]}, AFFINE);
        }
}

/* Gives its coordinate. */
static int keep_term(convex_program *p, const term *made, int convexity) {
    p->terms[p->term_count] = *made;
    p->convexity[p->n + p->term_count] = convexity;
    return p->n + p->term_count++;
}

/* The term's top is a column, and its bottom already a variable. */
static int add_term(convex_program *p, term made, int convexity) {
    int top = made.of.top;
    made.of.shift += top >= 0 && p->place[top] < 0 ? p->fixed[top] : 0;
    made.of.top = top >= 0 ? p->place[top] : -1;
    term_start(&made, &p->memory);
    return keep_term(p, &made, convexity);
}

static int add_form(assembler *a, int j, int bottom) {
    convex_program *p = a->p;
    const graph *g = &p->form->graph;
    term made = {.of = {.top = -1, .bottom = bottom}, .base = 1};
    term_start_form(&made, &g->convex_parts[g->columns[j].a], p->place, p->fixed, a->scratch,
                    a->crew, &p->memory);
    return keep_term(p, &made, CONVEX);
}

static void add_norm_terms(assembler *a, int j) {
    static const curve squared = {{RATIOD_POWER, 2}, 1, 0, NULL};
    convex_program *p = a->p;
    const square_sum *sum = &p->form->norms[j];
    norm_terms *own = &p->norms[p->norm_place[j] - 1];
    own->first_term = p->term_count;
    for (const square *s = sum->squares; s != sum->squares + sum->count; s++)
        if (s->root < 0)
            add_form(a, -1 - s->root, own->variable);
        else
            add_term(p, (term){.of = {squared, s->root, own->variable, s->offset}}, CONVEX);
    if (sum->constant > 0)
        add_term(p, (term){.of = {squared, -1, own->variable, sqrt(sum->constant)}}, CONVEX);
    own->end_term = p->term_count;
}

/* A function with no degree, such as exp, changes on a scale of its own. */
static void limit_size(convex_program *p, const term *t) {
    unary f = t->of.shape.f;
    double own = 2 / fabs(t->of.shape.slope), *size = &p->size[t->of.top >= 0 ? t->of.top : 0];
    if (t->of.top >= 0 && t->of.bottom < 0 && isnan(unary_degree(f)) && !unary_needs_nonnegative(f))
        *size = *size > 0 ? lesser(*size, own) : own;
}

static void add_terms(assembler *a) {
    convex_program *p = a->p;
    const graph *g = &p->form->graph;
    for (int j = g->m->n; j < g->width && !p->memory.failed; j++) {
        const column *c = &g->columns[j];
        if (!is_term(p->form, j))
            continue;
        if (column_is_norm(p->form, j)) {
            add_norm_terms(a, j);
        } else if (c->kind == COLUMN_CONVEX) {
            a->term_of[j] = add_form(a, j, -1);
        } else {
            term made = {.of = perspective_of(g, j), .base = 1};
            int bottom = made.of.bottom;
            made.base = bottom >= 0 ? greater(p->fixed[bottom], 1e-30) : 1;
            made.of.bottom = bottom >= 0 ? p->place[bottom] : -1;
            a->term_of[j] = add_term(p, made, c->convexity);
            limit_size(p, &p->terms[p->term_count - 1]);
        }
    }
}

/* ---- Rows ---- */

static void add_entry(assembler *a, int variable, double value) {
    convex_program *p = a->p;
    int at = p->linear_entries + a->count++;
    a->rows[at] = p->n + p->row_count;
    a->cols[at] = variable;
    p->entries[at] = value;
}

static void add_curved(assembler *a, int coordinate, double value) {
    int room = a->curved_room;
    if (!ARENA_RESERVE(&a->p->memory, a->curved_index, room, a->curved_count + 1) ||
        !ARENA_RESERVE(&a->p->memory, a->curved_value, a->curved_room, a->curved_count + 1))
        return;
    a->curved_index[a->curved_count] = coordinate;
    a->curved_value[a->curved_count++] = value;
}

static void add_expansion(assembler *a, int j, double weight) {
    const convex_program *p = a->p;
    if (!column_is_norm(p->form, j)) {
        add_curved(a, a->term_of[j], weight);
        return;
    }
    const norm_terms *own = &p->norms[p->norm_place[j] - 1];
    const square_sum *sum = &p->form->norms[j];
    add_entry(a, own->variable, (1 - a->norm_discount) * weight / 2);
    for (int k = 0; k < own->end_term - own->first_term; k++)
        add_curved(a, p->n + own->first_term + k,
                   weight / 2 * (k < sum->count ? sum->squares[k].weight : 1));
}

/* NOLINTNEXTLINE(misc-no-recursion): the form limits the depth */
static void add_sum(assembler *a, const affine *sum, double weight) {
    const convex_program *p = a->p;
    const graph *g = &p->form->graph;
    a->constant += weight * sum->constant;
    for (int k = 0; k < sum->count; k++) {
        int j = sum->index[k];
        if (p->place[j] >= 0) {
            add_entry(a, p->place[j], weight * sum->value[k]);
        } else if (p->form->roles[j] == ROLE_VARIABLE) {
            if (p->fixed[j] != 0) /* the many that the sieve holds are zero */
                a->constant += weight * sum->value[k] * p->fixed[j];
        } else if (g->columns[j].kind == COLUMN_LINEAR) {
            affine own = defining_sum(g, g->columns[j].a);
            add_sum(a, &own, weight * sum->value[k]);
        } else {
            add_expansion(a, j, weight * sum->value[k]);
        }
    }
}

static void take_row(assembler *a, program_row *row, int source) {
    convex_program *p = a->p;
    const int *index = a->cols + p->linear_entries;
    *row = (program_row){.linear = {a->count, index, p->entries + p->linear_entries, a->constant},
                         .source = source};
    if (a->curved_count > 0)
        row->curved =
            (affine){a->curved_count, ARENA_COPY(&p->memory, int, a->curved_index, a->curved_count),
                     ARENA_COPY(&p->memory, double, a->curved_value, a->curved_count), 0};
    while (row->run < a->count && index[row->run] == index[0] + row->run)
        row->run++;
    row->run = row->run < SHORTEST_RUN ? 0 : row->run;
    p->linear_entries += a->count;
    a->count = a->curved_count = 0;
    a->constant = 0;
}

/* A maximum's constant argument is already its bound. */
static void end_row(assembler *a, interval sides, int source, bool is_idle) {
    convex_program *p = a->p;
    if (is_idle || a->count + a->curved_count == 0) {
        a->count = a->curved_count = 0;
        a->constant = 0;
        return;
    }
    if (is_thin(interval_plus(sides, (interval){-a->constant, -a->constant})) || is_thin(sides) ||
        (source >= 0 && p->form->row_column[source] >= 0 && interval_is_finite(sides)))
        sides.lower = sides.upper = (sides.lower + sides.upper) / 2;
    p->lower[p->n + p->row_count] = sides.lower;
    p->upper[p->n + p->row_count] = sides.upper;
    take_row(a, &p->rows[p->row_count], source);
    p->row_count++;
}

static void add_rows(assembler *a) {
    static const double one = 1;
    convex_program *p = a->p;
    const convex_form *form = p->form;
    const graph *g = &form->graph;
    for (int i = 0; i < g->row_count; i++) {
        int j = form->row_column[i];
        if (j >= 0 && form->roles[j] != ROLE_VARIABLE)
            continue;
        add_sum(a, &g->rows[i].f, 1);
        end_row(a, convex_row_sides(form, i), i,
                j >= 0 && g->columns[j].kind == COLUMN_MAXIMUM && g->rows[i].f.count == 1);
    }
    for (int j = g->m->n; j < g->width; j++)
        if (form->roles[j] == ROLE_VARIABLE && is_term(form, j)) {
            add_sum(a, &(affine){1, &j, &one, 0}, -1);
            add_expansion(a, j, 1);
            end_row(a,
                    g->columns[j].convexity == CONVEX ? (interval){-HUGE_VAL, 0}
                                                      : (interval){0, HUGE_VAL},
                    -1 - j, false);
        }
}

static void add_outputs(assembler *a) {
    static const double one = 1;
    convex_program *p = a->p;
    int rows_end = p->linear_entries;
    for (int k = 0; k < p->form->output_count; k++) {
        const weighted *own = &p->form->outputs[k];
        add_sum(a, &(affine){1, &own->column, &one, 0}, own->weight);
        program_row *row = &p->rows[p->row_count + k];
        take_row(a, row, 0);
        row->linear.index = ARENA_COPY(&p->memory, int, row->linear.index, row->linear.count);
        row->linear.value = ARENA_COPY(&p->memory, double, row->linear.value, row->linear.count);
        p->linear_entries = rows_end;
    }
}

/* ---- Sizes ---- */

static double size_of_row(const convex_program *p, int i) {
    const affine *f = &p->rows[i].linear;
    double squares = 0;
    for (int k = 0; k < f->count; k++)
        squares += f->value[k] * p->size[f->index[k]] * f->value[k] * p->size[f->index[k]];
    double side = clamp(f->constant, p->lower[p->n + i], p->upper[p->n + i]);
    side = side != f->constant            ? side
           : isfinite(p->lower[p->n + i]) ? p->lower[p->n + i]
                                          : p->upper[p->n + i];
    return greater(sqrt(squares), fabs(side - f->constant));
}

/* A variable with no range takes the size at which it matters in its rows. */
static void find_sizes(convex_program *p, double *logs, double *counts) {
    bool any_unknown = true;
    for (int round = 0; round < SIZING_ROUNDS && any_unknown; round++) {
        for (int i = 0; i < p->row_count; i++) {
            const affine *f = &p->rows[i].linear;
            double size = size_of_row(p, i);
            for (int k = 0; k < f->count && size > 0; k++)
                if (p->size[f->index[k]] == 0 && f->value[k] != 0) {
                    logs[f->index[k]] += log(size / fabs(f->value[k]));
                    counts[f->index[k]]++;
                }
        }
        any_unknown = false;
        for (int j = 0; j < p->n; j++) {
            p->size[j] = p->size[j] == 0 && counts[j] > 0 ? exp(logs[j] / counts[j]) : p->size[j];
            any_unknown |= p->size[j] == 0;
        }
    }
    for (int k = 0; k < p->n + p->row_count; k++) {
        double size = k < p->n ? p->size[k] : size_of_row(p, k - p->n);
        p->size[k] = size > 0 ? clamp(size, 1e-60, 1e60) : 1;
    }
}

/* ---- The whole ---- */

static void lay_out_matrix(assembler *a) {
    convex_program *p = a->p;
    int count = p->linear_entries;
    for (int i = 0; i < p->row_count; i++)
        for (int k = 0; k < p->rows[i].curved.count; k++) {
            const term *t = &p->terms[p->rows[i].curved.index[k] - p->n];
            for (int e = 0; e < t->count; e++) {
                a->rows[count] = p->n + i;
                a->cols[count++] = t->index[e];
            }
        }
    for (const term *t = p->terms; t != p->terms + p->term_count; t++) {
        term_hessian_pattern(t, a->rows + count, a->cols + count);
        count += term_hessian_size(t);
    }
    p->pattern = (symmetric_pattern){p->n + p->row_count, p->n, count, a->rows, a->cols};
}

static double entries_of_column(const assembler *a, int j) {
    const convex_program *p = a->p;
    double count = 1 + (a->term_of[j] > 0 ? p->terms[a->term_of[j] - p->n].count : 2);
    const norm_terms *own = p->norm_place[j] > 0 ? &p->norms[p->norm_place[j] - 1] : NULL;
    for (int k = own ? own->first_term : 0; own && k < own->end_term; k++)
        count += p->terms[k].count;
    return count;
}

/* At least as many as the matrix and one output have. */
static double count_entries(const assembler *a) {
    const convex_program *p = a->p;
    const graph *g = &p->form->graph;
    double count = 2.0 * g->width + 2;
    for (int i = 0; i < g->row_count; i++)
        for (int k = 0; k < g->rows[i].f.count; k++) {
            int j = g->rows[i].f.index[k];
            count += p->place[j] >= 0                   ? 1
                     : p->form->roles[j] == ROLE_INLINE ? entries_of_column(a, j)
                                                        : 0;
        }
    for (int j = g->m->n; j < g->width; j++)
        count += p->form->roles[j] == ROLE_VARIABLE ? entries_of_column(a, j) : 0;
    for (const term *t = p->terms; t != p->terms + p->term_count; t++)
        count += term_hessian_size(t);
    return count;
}

bool convex_program_build(convex_program *p, const convex_form *form, const double *lower,
                          const double *upper, double norm_discount, workforce crew) {
    const graph *g = &form->graph;
    int norms = 0, terms = g->width - g->m->n;
    for (int j = g->m->n; j < g->width; j++) {
        norms += column_is_norm(form, j);
        terms += form->norms[j].count;
    }
    int variables = g->width + norms, rows = g->row_count + g->width - g->m->n;
    *p = (convex_program){.form = form};
    arena *memory = &p->memory;
    p->place = ARENA_NEW(memory, int, g->width);
    p->fixed = ARENA_NEW(memory, double, g->width);
    p->convexity = ARENA_NEW(memory, int, variables + terms);
    p->terms = ARENA_NEW(memory, term, terms + 1);
    p->norms = ARENA_NEW(memory, norm_terms, norms + 1);
    p->norm_place = ARENA_NEW(memory, int, g->width);
    p->rows = ARENA_NEW(memory, program_row, rows + form->output_count);
    p->lower = ARENA_NEW(memory, double, variables + rows);
    p->upper = ARENA_NEW(memory, double, variables + rows);
    p->size = ARENA_NEW(memory, double, variables + rows);
    assembler a = {.p = p,
                   .crew = crew,
                   .term_of = ARENA_NEW(memory, int, g->width),
                   .scratch = ARENA_NEW(memory, int, g->width)};
    if (memory->failed)
        return false;
    place_variables(p, lower, upper);
    add_terms(&a);
    double room = memory->failed || p->n == 0 ? HUGE_VAL : count_entries(&a);
    if (room > 1e9 || interrupted(&crew.stop))
        return false;
    a.rows = ARENA_NEW(memory, int, room);
    a.cols = ARENA_NEW(memory, int, room);
    p->entries = ARENA_NEW(memory, double, room);
    double *logs = ARENA_NEW(memory, double, 2 * p->n);
    if (memory->failed)
        return false;
    add_rows(&a);
    a.norm_discount = norm_discount;
    add_outputs(&a);
    if (memory->failed)
        return false;
    find_sizes(p, logs, logs + p->n);
    lay_out_matrix(&a);
    return !interrupted(&crew.stop);
}

void convex_program_free(convex_program *p) {
    arena_free(&p->memory);
}
