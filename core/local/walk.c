#include "local/walk.h"

#include "support/random.h"
#include "support/vector.h"

#include <assert.h>

enum { MOST_MOVING = 256, LEAST_MOVING = 8, MOST_JACOBIAN_ENTRIES = 1 << 20 };

static void point_init(walk_point *at, int n, int conditions, arena *memory) {
    at->point.x = ARENA_NEW(memory, double, n);
    at->point.support = ARENA_NEW(memory, int, n);
    at->activity = ARENA_NEW(memory, double, conditions);
}

static int choose_capacity(int n, int conditions) {
    int capacity = MOST_JACOBIAN_ENTRIES / (conditions + 1);
    capacity = capacity < LEAST_MOVING  ? LEAST_MOVING
               : capacity > MOST_MOVING ? MOST_MOVING
                                        : capacity;
    return n < capacity ? n : capacity;
}

void walk_init(walk *path, const model *m, interrupt stop, arena *memory) {
    int n = m->n, conditions = m->row_count + m->constraint_count;
    *path = (walk){.m = m, .spent.stop = stop, .capacity = choose_capacity(n, conditions)};
    path->has_poles = may_be_undefined(m);
    double **by_variable[] = {&path->lower,   &path->upper, &path->radius,
                              &path->reduced, &path->slope, &path->kept};
    double **by_condition[] = {&path->size,        &path->grain,     &path->steepness,
                               &path->multipliers, &path->penalties, &path->predicted};
    for (size_t k = 0; k < sizeof by_variable / sizeof *by_variable; k++)
        *by_variable[k] = ARENA_NEW(memory, double, m->width);
    for (size_t k = 0; k < sizeof by_condition / sizeof *by_condition; k++)
        *by_condition[k] = ARENA_NEW(memory, double, conditions);
    point_init(&path->here, m->width, conditions, memory);
    point_init(&path->trial, m->width, conditions, memory);
    path->gradient.slope = ARENA_NEW(memory, double, m->width);
    path->gradient.variables.index = ARENA_NEW(memory, int, m->width);
    path->gradient.variables.is_listed = ARENA_NEW(memory, bool, m->width);
    path->moving.n = n;
    path->moving.members = ARENA_NEW(memory, int, path->capacity);
    path->moving.place = ARENA_NEW(memory, int, n);
    path->condition = ARENA_NEW(memory, int, conditions);
    path->scratch = ARENA_NEW(memory, double, (SUM_SCRATCH_VECTORS * path->capacity));
    path->constraints = ARENA_NEW(memory, tracked_sum, m->constraint_count);
    qp_init(&path->program, path->capacity, conditions, memory);
    if (memory->failed)
        return;
    for (int j = 0; j < n; j++)
        path->moving.place[j] = -1;
    chain_init(&path->definitions, m, path->capacity, memory);
    smoothing_init(&path->rounding_off, &path->definitions, m, memory);
    sum_init(&path->objective, &m->objective, m, memory);
    for (int i = 0; i < m->constraint_count; i++)
        sum_init(&path->constraints[i], &m->constraints[i], m, memory);
}

/* ---- Conditions ---- */

static int heeded_constraints(const walk *path) {
    return path->heeded == HEED_ROWS ? 0 : path->m->constraint_count;
}

static bool heeds_definitions(const walk *path) {
    return path->heeded != HEED_ROWS && path->definitions.count > 0;
}

int walk_condition_count(const walk *path) {
    return path->m->row_count + heeded_constraints(path);
}

double walk_lower_side(const walk *path, int condition) {
    const model *m = path->m;
    return condition < m->row_count ? m->rows[condition].lower
                                    : m->constraints[condition - m->row_count].lower;
}

double walk_upper_side(const walk *path, int condition) {
    const model *m = path->m;
    return condition < m->row_count ? m->rows[condition].upper
                                    : m->constraints[condition - m->row_count].upper;
}

double walk_miss(const walk *path, int condition, double activity) {
    return distance_outside(activity, walk_lower_side(path, condition),
                            walk_upper_side(path, condition));
}

/* A condition cannot be met more finely than its variables can move. */
double walk_rounding(const walk *path, int condition) {
    return 2 * DBL_EPSILON * greater(path->size[condition], path->grain[condition]);
}

/* A constraint written in small units is held to a share of its slope. Its terms may cancel, in
 * variables that are fixed, so its coefficients count too. */
double walk_tolerance(const walk *path, int condition) {
    int constraint = condition - path->m->row_count;
    double allowed = constraint < 0
                         ? 1e-13
                         : 1e-11 * lesser(1, path->size[condition] + path->steepness[condition] +
                                                 1e-3 * path->constraints[constraint].unit);
    return allowed + 4 * walk_rounding(path, condition);
}

bool walk_is_feasible(const walk *path, const walk_point *at) {
    for (int i = 0; i < walk_condition_count(path); i++)
        if (walk_miss(path, i, at->activity[i]) > walk_tolerance(path, i))
            return false;
    return true;
}

bool walk_is_nearly_feasible(const walk *path) {
    for (int i = 0; i < walk_condition_count(path); i++)
        if (walk_miss(path, i, path->here.activity[i]) >
            1e-10 * lesser(1, path->size[i]) + 4 * walk_tolerance(path, i))
            return false;
    return true;
}

double walk_extent(const walk *path, int variable) {
    double width = path->upper[variable] - path->lower[variable];
    return isfinite(width) ? width : greater(1, fabs(path->here.point.x[variable]));
}

/* ---- Evaluating ---- */

void walk_place(walk *path, const double *x) {
    const model *m = path->m;
    sparse_point *point = &path->here.point;
    for (int j = 0; j < m->n; j++)
        point->x[j] = clamp(isfinite(x[j]) ? x[j] : 0, path->lower[j], path->upper[j]);
    sparse_point_index(point, m->n);
    path->heeded = HEED_ROWS;
    dense_clear(m->row_count + m->constraint_count, path->grain);
    dense_clear(m->row_count + m->constraint_count, path->steepness);
    for (int i = 0; i < m->row_count; i++) {
        const linear_row *row = &m->rows[i];
        double activity = path->here.activity[i] = affine_at_sparse(&row->f, point);
        bool is_close = lesser(fabs(activity - row->lower), fabs(activity - row->upper)) < 1e-6;
        path->size[i] = is_close ? affine_size_sparse(&row->f, point) : fabs(activity);
        path->spent.work +=
            10 + (row->f.count < point->support_count ? row->f.count : point->support_count);
    }
    path->spent.work += m->n;
}

static bool evaluate(walk *path, walk_point *at) {
    bool finite = true;
    if (heeds_definitions(path)) {
        finite = chain_evaluate(&path->definitions, &at->point);
        path->spent.work += path->definitions.cost;
    }
    for (int i = 0; i < heeded_constraints(path); i++) {
        finite &= sum_evaluate(&path->constraints[i], &at->point);
        at->activity[path->m->row_count + i] = path->constraints[i].value;
        path->spent.work += path->constraints[i].cost;
    }
    if (path->heeded == HEED_OBJECTIVE) {
        finite &= sum_evaluate(&path->objective, &at->point);
        at->objective = path->objective.value;
        path->spent.work += path->objective.cost;
    }
    path->stale = at != &path->here;
    return finite;
}

static void anchor(walk *path) {
    if (heeds_definitions(path))
        chain_anchor(&path->definitions);
    for (int i = 0; i < heeded_constraints(path); i++) {
        sum_anchor(&path->constraints[i]);
        path->size[path->m->row_count + i] = path->constraints[i].size;
    }
    if (path->heeded == HEED_OBJECTIVE)
        sum_anchor(&path->objective);
    path->stale = path->slope_known = false;
}

bool walk_heed(walk *path, heed heeded) {
    path->heeded = heeded;
    bool finite = evaluate(path, &path->here);
    anchor(path);
    return finite;
}

void walk_refresh(walk *path) {
    if (path->stale)
        evaluate(path, &path->here);
}

const sparse_gradient *walk_gradient(walk *path, const tracked_sum *f) {
    walk_refresh(path);
    chain_find_gradient(&path->definitions, f, path->here.point.x, &path->gradient);
    path->spent.work += path->gradient.cost;
    return &path->gradient;
}

void walk_add_gradients(walk *path, double (*weight_of)(const walk *path, int condition),
                        double *gradient) {
    const model *m = path->m;
    bool any_curved = false;
    for (int i = 0; i < walk_condition_count(path); i++) {
        double weight = weight_of(path, i);
        if (weight != 0 && i < m->row_count) {
            affine_add_gradient(&m->rows[i].f, weight, gradient);
            path->spent.work += m->rows[i].f.count;
        } else if (weight != 0) {
            const tracked_sum *f = &path->constraints[i - m->row_count];
            walk_refresh(path);
            sum_add_gradient(f, path->here.point.x, weight, gradient);
            path->spent.work += f->cost;
            any_curved = true;
        }
    }
    if (any_curved) {
        chain_fold(&path->definitions, path->here.point.x, gradient);
        path->spent.work += path->definitions.cost;
    }
}

void walk_shake(walk *path, double share) {
    double *x = path->here.point.x;
    for (int j = 0; j < path->m->n; j++) {
        double extent = walk_extent(path, j);
        x[j] += share * random_between(&path->seed, greater(path->lower[j] - x[j], -extent),
                                       lesser(path->upper[j] - x[j], extent));
    }
    walk_place(path, x);
}

/* ---- The program ---- */

static void add_program_row(walk *path, int condition) {
    qp *program = &path->program;
    const double *row = program->jacobian + program->m * program->n;
    double grain = 0, steepness = 0;
    for (int c = 0; c < program->n; c++) {
        grain += fabs(row[c] * path->here.point.x[path->moving.members[c]]);
        steepness += fabs(row[c]);
    }
    path->grain[condition] = grain;
    path->steepness[condition] = steepness;
    path->condition[program->m++] = condition;
}

static void differentiate(walk *path, tracked_sum *f, double *gradient, double weight) {
    bool curved = path->heeded == HEED_OBJECTIVE && weight != 0;
    sum_differentiate(f, path->here.point.x, &path->moving, gradient, weight,
                      curved ? path->program.hessian : NULL, path->scratch);
    path->spent.work += (curved ? 3 : 2) * f->cost;
}

/* Each definition curves the Lagrangian in proportion to its weight there. */
static void add_definitions_curvature(walk *path) {
    const double *x = path->here.point.x, *multipliers = path->multipliers + path->m->row_count;
    double *weights = path->reduced;
    sum_add_gradient(&path->objective, x, 1, weights);
    for (int i = 0; i < path->m->constraint_count; i++)
        if (multipliers[i] != 0)
            sum_add_gradient(&path->constraints[i], x, -multipliers[i], weights);
    chain_add_curvature(&path->definitions, x, &path->moving, weights, path->program.hessian,
                        path->scratch);
    path->spent.work +=
        4 * path->definitions.cost + (int64_t)path->definitions.count * path->moving.count;
}

static bool all_finite(int count, const double *values) {
    return isfinite(dense_dot(count, values, values));
}

bool walk_linearise(walk *path) {
    const model *m = path->m;
    qp *program = &path->program;
    int n = program->n = path->moving.count;
    assert(n <= path->capacity);
    walk_refresh(path);
    program->m = 0;
    for (int i = 0; i < m->row_count; i++)
        if (affine_restrict(&m->rows[i].f, &path->moving, program->jacobian + program->m * n))
            add_program_row(path, i);
    path->spent.work += (int64_t)m->row_count * n;
    if (path->heeded == HEED_OBJECTIVE)
        dense_clear(n * n, program->hessian);
    if (heeds_definitions(path)) {
        chain_differentiate(&path->definitions, path->here.point.x, &path->moving, path->scratch);
        path->spent.work += 2 * path->definitions.cost + (int64_t)path->definitions.count * n;
    }
    for (int i = 0; i < heeded_constraints(path); i++) {
        double *row = program->jacobian + program->m * n;
        differentiate(path, &path->constraints[i], row, -path->multipliers[m->row_count + i]);
        if (!all_finite(n, row))
            return false;
        add_program_row(path, m->row_count + i);
    }
    if (path->heeded != HEED_OBJECTIVE)
        return true;
    differentiate(path, &path->objective, program->gradient, 1);
    if (heeds_definitions(path))
        add_definitions_curvature(path);
    for (int c = 0; c < n; c++)
        for (int d = 0; d <= c; d++)
            program->hessian[c * n + d] = program->hessian[d * n + c] =
                program->hessian[c * n + d] + program->hessian[d * n + c];
    return all_finite(n, program->gradient) && all_finite(n * n, program->hessian);
}

void walk_bound_step(walk *path) {
    qp *program = &path->program;
    for (int c = 0; c < program->n; c++) {
        int j = path->moving.members[c];
        program->lower[c] = greater(path->lower[j] - path->here.point.x[j], -path->radius[j]);
        program->upper[c] = lesser(path->upper[j] - path->here.point.x[j], path->radius[j]);
    }
    for (int r = 0; r < program->m; r++) {
        int i = path->condition[r];
        program->row_lower[r] = walk_lower_side(path, i) - path->here.activity[i];
        program->row_upper[r] = walk_upper_side(path, i) - path->here.activity[i];
        program->row_tolerance[r] = walk_rounding(path, i);
    }
}

void walk_correct_sides(walk *path) {
    for (int r = 0; r < path->program.m; r++) {
        double bend = path->trial.activity[path->condition[r]] - path->predicted[r];
        path->program.row_lower[r] -= bend;
        path->program.row_upper[r] -= bend;
    }
}

/* Lands exactly on a bound that the step reaches to within rounding. */
static double stepped(double x, double step, double lower, double upper) {
    double rounding = 2 * DBL_EPSILON * (fabs(x) + fabs(step)), moved = x + step;
    return moved <= lower + rounding ? lower : moved >= upper - rounding ? upper : moved;
}

VECTORISED void walk_propose(walk *path) {
    qp *program = &path->program;
    const double *from = path->here.point.x;
    double *to = path->trial.point.x;
    dense_copy(path->m->n, from, to);
    for (int c = 0; c < program->n; c++) {
        int j = path->moving.members[c];
        if (program->step[c] != 0)
            to[j] = stepped(from[j], program->step[c], path->lower[j], path->upper[j]);
        program->step[c] = to[j] - from[j];
    }
    dense_copy(walk_condition_count(path), path->here.activity, path->trial.activity);
    for (int r = 0; r < program->m; r++)
        path->predicted[r] = path->trial.activity[path->condition[r]] +=
            dense_dot(program->n, program->jacobian + r * program->n, program->step);
    path->spent.work += path->m->n + (int64_t)program->m * program->n;
}

bool walk_try(walk *path) {
    sparse_point_index(&path->trial.point, path->m->n);
    if (!evaluate(path, &path->trial))
        return false;
    for (int i = 0; i < heeded_constraints(path); i++)
        if (sum_crossed_pole(&path->constraints[i]))
            return false;
    return path->heeded != HEED_OBJECTIVE ||
           !(sum_crossed_pole(&path->objective) || chain_crossed_pole(&path->definitions));
}

/* The rows hold all along a step, so it can stop just short of a pole on their edge. */
bool walk_try_step(walk *path) {
    if (walk_try(path))
        return true;
    if (!path->has_poles)
        return false;
    for (int c = 0; c < path->program.n; c++)
        path->program.step[c] *= 0.999;
    walk_propose(path);
    return walk_try(path);
}

bool walk_try_afresh(walk *path) {
    if (!walk_try(path))
        return false;
    for (int i = 0; i < path->m->row_count; i++) {
        path->trial.activity[i] = affine_at_sparse(&path->m->rows[i].f, &path->trial.point);
        path->spent.work += 10 + path->m->rows[i].f.count;
    }
    return true;
}

void walk_accept(walk *path) {
    walk_point left = path->here;
    path->here = path->trial;
    path->trial = left;
    anchor(path);
}

void walk_take_multipliers(walk *path) {
    dense_clear(walk_condition_count(path), path->multipliers);
    for (int r = 0; r < path->program.m; r++)
        path->multipliers[path->condition[r]] = path->program.multipliers[r];
}

/* ---- The trust region ---- */

void walk_reset_radii(walk *path, double share) {
    for (int j = 0; j < path->m->n; j++)
        path->radius[j] = share * walk_extent(path, j);
}

double walk_step_share(const walk *path) {
    double share = 0;
    for (int c = 0; c < path->program.n; c++)
        share = greater(fabs(path->program.step[c]) / path->radius[path->moving.members[c]], share);
    return share;
}

/* Each radius grows on its own, which finds the scale of a variable whose box is no guide. */
void walk_widen_radii(walk *path, double factor) {
    for (int c = 0; c < path->program.n; c++) {
        double *radius = &path->radius[path->moving.members[c]];
        *radius = greater(*radius, factor * fabs(path->program.step[c]));
    }
}

void walk_narrow_radii(walk *path, double factor) {
    double share = factor * clamp(walk_step_share(path), 1e-3, 1);
    for (int c = 0; c < path->program.n; c++)
        path->radius[path->moving.members[c]] *= share;
}
