/* Each step aims at gap * dual = a target for every bound. Mehrotra's predictor chooses the target
 * and corrects for the products of the changes, and Gondzio's correctors lengthen the step. It is
 * shortened where the terms curve much more than their Hessians said. */
#include "convex/interior.h"

#include "support/vector.h"

enum { MOST_CORRECTORS = 2, MOST_HALVINGS = 30 };

static void allocate_direction(direction *d, int order, int ends, arena *memory) {
    *d = (direction){.point = ARENA_NEW(memory, double, order),
                     .y = ARENA_NEW(memory, double, order),
                     .gap = ARENA_NEW(memory, double, ends + 1),
                     .dual = ARENA_NEW(memory, double, ends + 1)};
}

static void list_ends(barrier *ends, const convex_program *p) {
    for (int side = 0; side < 2; side++)
        for (int k = 0; k < p->n + p->row_count; k++)
            if (isfinite(side ? p->upper[k] : p->lower[k]) && p->lower[k] != p->upper[k]) {
                if (ends->index) {
                    ends->index[ends->count] = k;
                    ends->sign[ends->count] = side ? -1 : 1;
                }
                ends->count++;
            }
}

bool interior_point_init(interior_point *ip, convex_program *p, double most_work, workforce crew) {
    arena *memory = &p->memory;
    barrier counted = {0};
    *ip = (interior_point){0};
    if (!newton_init(&ip->s, p, most_work, crew))
        return false;
    list_ends(&counted, p);
    double **by_end[] = {&ip->ends.sign, &ip->ends.gap, &ip->ends.dual,
                         &ip->ends.fall, &ip->target,   &ip->trial_target};
    for (size_t k = 0; k < sizeof by_end / sizeof *by_end; k++)
        *by_end[k] = ARENA_NEW(memory, double, counted.count + 1);
    ip->ends.index = ARENA_NEW(memory, int, counted.count + 1);
    ip->force = ARENA_NEW(memory, double, ip->s.order);
    ip->trial = ARENA_NEW(memory, double, ip->s.order);
    ip->start = ARENA_NEW(memory, double, ip->s.order);
    allocate_direction(&ip->chosen, ip->s.order, counted.count, memory);
    allocate_direction(&ip->tried, ip->s.order, counted.count, memory);
    if (!memory->failed)
        list_ends(&ip->ends, p);
    return !memory->failed;
}

static double end_of(const interior_point *ip, int b) {
    return (ip->ends.sign[b] > 0 ? ip->s.p->lower : ip->s.p->upper)[ip->ends.index[b]];
}

static void find_gaps(interior_point *ip) {
    for (int b = 0; b < ip->ends.count; b++)
        ip->ends.gap[b] = ip->ends.sign[b] * (ip->s.point[ip->ends.index[b]] - end_of(ip, b));
}

/* ---- The start ---- */

static void push_inside(const convex_program *p, double *point, int first, int end, double share) {
    for (int k = first; k < end; k++) {
        double margin = lesser(greater(share * p->size[k], 1e-8 * fabs(point[k])),
                               0.25 * (p->upper[k] - p->lower[k]));
        point[k] = clamp(point[k], p->lower[k] + margin, p->upper[k] - margin);
    }
}

/* A norm's variable is best at the norm itself. It is raised to that, or else set to it. */
static bool fit_norms(interior_point *ip, bool exactly) {
    const convex_program *p = ip->s.p;
    const convex_form *form = p->form;
    bool moved = false;
    for (int j = form->graph.m->n; j < form->graph.width && p->norm_count > 0; j++) {
        if (p->norm_place[j] == 0)
            continue;
        const norm_terms *own = &p->norms[p->norm_place[j] - 1];
        double *root = &ip->s.point[own->variable], squares = 0;
        for (int k = 0; k < own->end_term - own->first_term; k++)
            squares += p->terms[own->first_term + k].value * *root *
                       (k < form->norms[j].count ? form->norms[j].squares[k].weight : 1);
        double best = exactly ? 1.1 * sqrt(squares) + 1e-3 * *root : sqrt(squares);
        if (exactly || best > 1.05 * *root) {
            *root = best;
            moved = true;
        }
    }
    return moved;
}

/* Of the ends, in their variables' sizes: halfway between the mean distance and the worst miss. */
static double share_to_push(interior_point *ip) {
    double worst = 0, total = 0, count = 0;
    const convex_program *p = ip->s.p;
    for (int k = 0; k < ip->s.order; k++) {
        double gap =
            lesser(ip->s.point[k] - p->lower[k], p->upper[k] - ip->s.point[k]) / p->size[k];
        if (gap < HUGE_VAL && p->lower[k] != p->upper[k]) {
            worst = greater(-gap, worst);
            total += fabs(gap);
            count++;
        }
    }
    return greater((worst + total / greater(count, 1)) / 2, 1e-3);
}

/* The least move from beside zero that meets the rows, pushed inside the bounds (Mehrotra). */
static bool find_start(interior_point *ip) {
    newton *s = &ip->s;
    const convex_program *p = s->p;
    for (int k = 0; k < s->order; k++)
        s->point[k] = clamp(0, p->lower[k], p->upper[k]);
    push_inside(p, s->point, 0, p->n, 0.25);
    if (!newton_evaluate(s))
        return false;
    for (int k = 0; k < s->order; k++) {
        s->stiffness[k] = 1 / (p->size[k] * p->size[k]);
        s->point[k] =
            k < p->n ? s->point[k] : clamp(s->activity[k - p->n], p->lower[k], p->upper[k]);
        ip->force[k] = 0;
    }
    if (!newton_factor(s))
        return false;
    newton_solve(s, ip->force, 0, ip->chosen.point, ip->chosen.y);
    vector_add(s->order, 1, ip->chosen.point, s->point);
    double share = share_to_push(ip);
    push_inside(p, s->point, 0, p->n, share);
    if (!newton_evaluate(s) || (fit_norms(ip, true) && !newton_evaluate(s)))
        return false;
    for (int i = 0; i < p->row_count; i++)
        s->point[p->n + i] = s->activity[i];
    push_inside(p, s->point, p->n, s->order, share);
    return true;
}

bool interior_start_point(interior_point *ip) {
    if (ip->has_start)
        dense_copy(ip->s.order, ip->start, ip->s.point);
    if (!(ip->has_start ? newton_evaluate(&ip->s) : find_start(ip)))
        return false;
    dense_copy(ip->s.order, ip->s.point, ip->start);
    ip->has_start = true;
    find_gaps(ip);
    return true;
}

/* An inequality's multiplier is that of its slack's bounds, and so has the right sign. */
static void follow_duals(interior_point *ip) {
    const convex_program *p = ip->s.p;
    for (int i = 0; i < p->row_count; i++)
        ip->s.y[i] = row_is_equation(p, i) ? ip->s.y[i] : 0;
    for (int b = 0; b < ip->ends.count; b++)
        if (ip->ends.index[b] >= p->n)
            ip->s.y[ip->ends.index[b] - p->n] += ip->ends.sign[b] * ip->ends.dual[b];
}

void interior_start_multipliers(interior_point *ip) {
    newton *s = &ip->s;
    const convex_program *p = s->p;
    dense_clear(p->row_count, s->y);
    newton_weigh(s);
    double total = 0, sized = 0;
    for (int j = 0; j < p->n; j++) {
        double gap = lesser(s->point[j] - p->lower[j], p->upper[j] - s->point[j]);
        total += fabs(s->slope[j]) * lesser(gap, p->size[j]);
        sized += fabs(s->slope[j]) * p->size[j];
    }
    for (int k = 0; k < p->term_count; k++)
        total += 0.1 * fabs(s->term_weight[k] * p->terms[k].value);
    total = total > 0 ? total : 1;
    s->scale = greater(sized, total) / p->n;
    for (int b = 0; b < ip->ends.count; b++) {
        ip->ends.dual[b] = 3 * total / ip->ends.count / ip->ends.gap[b];
        ip->ends.fall[b] = 1;
    }
    follow_duals(ip);
}

/* ---- A step ---- */

void interior_measure(interior_point *ip) {
    newton *s = &ip->s;
    const convex_program *p = s->p;
    newton_weigh(s);
    dense_copy(s->order, s->slope, ip->trial);
    ip->complementarity = vector_dot(ip->ends.count, ip->ends.gap, ip->ends.dual);
    ip->row_error = ip->slope_error = ip->worst_miss = 0;
    for (int b = 0; b < ip->ends.count; b++)
        ip->trial[ip->ends.index[b]] -= ip->ends.sign[b] * ip->ends.dual[b];
    for (int j = 0; j < p->n; j++)
        ip->slope_error += fabs(ip->trial[j]) * p->size[j];
    for (int i = 0; i < p->row_count; i++) {
        ip->row_error += fabs(s->y[i] * row_miss(s, i));
        ip->worst_miss = greater(fabs(row_miss(s, i)) / p->size[p->n + i], ip->worst_miss);
    }
}

VECTORISED static void find_direction(interior_point *ip, const double *target, int refinements,
                                      direction *d) {
    const barrier *ends = &ip->ends;
    for (int k = 0; k < ip->s.order; k++)
        ip->force[k] = -ip->s.slope[k];
    for (int b = 0; b < ends->count && target; b++)
        ip->force[ends->index[b]] += ends->sign[b] * target[b] / ends->gap[b];
    newton_solve(&ip->s, ip->force, refinements, d->point, d->y);
    double primal = 1e-30, dual = 1e-30;
    for (int b = 0; b < ends->count; b++)
        d->gap[b] = ends->sign[b] * d->point[ends->index[b]];
    const double *restrict gap = ends->gap, *restrict own = ends->dual, *restrict move = d->gap;
    const double *aim = target ? target : gap;
    double *restrict change = d->dual, aims = target != NULL;
#pragma omp simd reduction(max : primal, dual)
    for (int b = 0; b < ends->count; b++) {
        double inverse = 1 / gap[b];
        change[b] = (aims * aim[b] - own[b] * move[b]) * inverse - own[b];
        primal = greater(-move[b] * inverse, primal);
        dual = greater(-change[b] / own[b], dual);
    }
    d->primal = 1 / primal;
    d->dual_length = 1 / dual;
}

static double product_after(const barrier *ends, const direction *d, int b, double primal,
                            double dual) {
    return (ends->gap[b] + primal * d->gap[b]) * (ends->dual[b] + dual * d->dual[b]);
}

static double shorter_length(const direction *d) {
    return lesser(lesser(d->primal, d->dual_length), 1);
}

/* Returns the target that the products have in common. */
static double predict(interior_point *ip) {
    const barrier *ends = &ip->ends;
    direction *d = &ip->chosen;
    find_direction(ip, NULL, 0, d);
    double after = 0, primal = lesser(d->primal, 1), dual = lesser(d->dual_length, 1);
    for (int b = 0; b < ends->count; b++)
        after += product_after(ends, d, b, primal, dual);
    double share = clamp(pow(after / ip->complementarity, 3), 1e-4, 1);
    if (ip->s.p->term_count > 0) /* curved rows are met more slowly than gaps close */
        share = greater(
            share,
            lesser(0.01 * (ip->row_error + 0.1 * ip->slope_error) / ip->complementarity, 0.3));
    double common = share * ip->complementarity / ends->count, trust = shorter_length(d);
    for (int b = 0; b < ends->count; b++)
        ip->target[b] = common - trust * d->gap[b] * d->dual[b];
    return common;
}

/* Aims the products that a longer step would leave far from the target back towards it. */
static bool correct(interior_point *ip, double common, int refinements) {
    const barrier *ends = &ip->ends;
    direction *d = &ip->chosen;
    double primal = lesser(d->primal + 0.3, 1), dual = lesser(d->dual_length + 0.3, 1);
    for (int b = 0; b < ends->count; b++) {
        double both = product_after(ends, d, b, primal, dual);
        ip->trial_target[b] =
            ip->target[b] + greater(clamp(both, 0.1 * common, 10 * common) - both, -10 * common);
    }
    find_direction(ip, ip->trial_target, refinements, &ip->tried);
    if (!(shorter_length(&ip->tried) > shorter_length(d) + 0.02))
        return false;
    direction better = ip->tried;
    double *target = ip->trial_target;
    ip->tried = *d;
    *d = better;
    ip->trial_target = ip->target;
    ip->target = target;
    return true;
}

/* The step times the matrix times the step, which Newton's equations give without the matrix. */
static double curvature_along(const interior_point *ip, const direction *d) {
    double total = -vector_dot(ip->s.order, ip->s.slope, d->point);
    for (int b = 0; b < ip->ends.count; b++)
        total += ip->target[b] / ip->ends.gap[b] * d->gap[b];
    for (int i = 0; i < ip->s.p->row_count; i++)
        total -= d->y[i] * row_miss(&ip->s, i);
    return fabs(total);
}

/* Armijo's rule for the barrier function: the terms may rise above their tangents by only a part of
 * what Newton's step gains. Quadratics always pass. */
static double length_for_terms(interior_point *ip, double length) {
    const newton *s = &ip->s;
    const convex_program *p = s->p;
    const double *step = ip->chosen.point;
    bool quadratic_only = true;
    for (const term *t = p->terms; t != p->terms + p->term_count; t++)
        quadratic_only &= (t->is_square || t->form) && t->of.bottom < 0;
    if (quadratic_only)
        return length;
    double gain = curvature_along(ip, &ip->chosen), size = 0;
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++, length *= 0.6) {
        dense_copy(p->n, s->point, ip->trial);
        vector_add(p->n, length, step, ip->trial);
        double rise = 0;
        for (int k = 0; k < p->term_count; k++) {
            const term *t = &p->terms[k];
            double above = term_value(t, ip->trial) - t->value;
            for (int e = 0; e < t->count; e++)
                above -= length * t->gradient[e] * step[t->index[e]];
            rise += s->term_weight[k] * above;
            size += fabs(s->term_weight[k] * t->value);
        }
        if (rise <= 0.6 * length * gain + 1e-13 * size && rise > -HUGE_VAL)
            return length;
    }
    return 0;
}

/* A curved row's slack follows the row where that costs little of its gap. */
static void follow_rows(interior_point *ip) {
    const convex_program *p = ip->s.p;
    for (int b = 0; b < ip->ends.count; b++) {
        int k = ip->ends.index[b];
        double gap = k < p->n ? 0 : ip->ends.gap[b] + ip->ends.sign[b] * row_miss(&ip->s, k - p->n);
        if (k >= p->n && p->rows[k - p->n].curved.count > 0 && gap > 0.5 * ip->ends.gap[b]) {
            ip->s.point[k] = ip->s.activity[k - p->n];
            ip->ends.gap[b] = gap;
        }
    }
}

static bool take_step(interior_point *ip, double primal, double dual) {
    newton *s = &ip->s;
    barrier *ends = &ip->ends;
    const direction *d = &ip->chosen;
    vector_add(s->order, primal, d->point, s->point);
    vector_add(s->p->row_count, dual, d->y, s->y);
    for (int b = 0; b < ends->count; b++) {
        double gap = ends->gap[b] + primal * d->gap[b], own = ends->dual[b] + dual * d->dual[b];
        ends->fall[b] = gap * ends->dual[b] / (own * ends->gap[b]);
        ends->gap[b] = gap;
        ends->dual[b] = own;
    }
    follow_duals(ip);
    if (!newton_evaluate(s))
        return false;
    if (fit_norms(ip, false)) {
        for (int b = 0; b < ends->count; b++)
            if (ends->index[b] < s->p->n && ends->index[b] >= s->p->norms->variable)
                ends->gap[b] = s->point[ends->index[b]];
        newton_evaluate(s);
    }
    follow_rows(ip);
    return true;
}

bool interior_step(interior_point *ip, bool only_centre) {
    newton *s = &ip->s;
    const barrier *ends = &ip->ends;
    dense_clear(s->order, s->stiffness);
    for (int b = 0; b < ends->count; b++)
        s->stiffness[ends->index[b]] += ends->dual[b] / ends->gap[b];
    if (!newton_factor(s))
        return false;
    int refinements = ip->complementarity < 1e-3 * s->scale || s->regularisation > 1e-9;
    double common = ends->count == 0 ? 0
                    : only_centre    ? ip->complementarity / ends->count
                                     : predict(ip);
    for (int b = 0; b < ends->count && only_centre; b++)
        ip->target[b] = common;
    find_direction(ip, ip->target, refinements, &ip->chosen);
    for (int round = 0; round < MOST_CORRECTORS && shorter_length(&ip->chosen) < 0.8 &&
                        correct(ip, common, refinements);
         round++) {
    }
    double reach = 1 - clamp(common * ends->count / ip->complementarity, 1e-4, 0.01);
    double primal = lesser(reach * ip->chosen.primal, 1),
           dual = lesser(reach * ip->chosen.dual_length, 1);
    if (s->p->term_count > 0) {
        double allowed = length_for_terms(ip, primal);
        dual = allowed < primal ? lesser(allowed, dual) : dual;
        primal = allowed;
    }
    return greater(primal, dual) > 1e-9 && take_step(ip, primal, dual);
}
