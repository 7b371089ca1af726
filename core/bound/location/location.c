/* The bound for concave gains in binaries (gains.h), behind the search's interface.
 *
 * A visit solves an LP over the cuts of cut.c, and adds cuts halfway between its point and the last
 * centre, which steadies it. The LP's proof gives the bound and fixes sites. Nonlinear constraints
 * are left out, which only lowers the bound. */
#include "bound/bounder.h"
#include "bound/location/master.h"
#include "bound/location/swaps.h"
#include "presolve/domain/propagate.h"

#include <stdlib.h>
#include <string.h>

enum { DIVE = 32, MOST_ROUNDS = 200, ROW_PASSES = 4, SWAP_SHARE = 8 };

static const double whole_tolerance = 1e-7;
/* Cuts go on while they could close this share of the gap. */
static const double worthy_share = 0.2;

typedef struct {
    bounder base;
    concave_gains k;
} location_bounder;

typedef struct {
    const concave_gains *k;
    interrupt stop;
    arena memory;
    site_master master;
    site_cutter cutter;
    swapper swaps;
    double *centre;
    double *point; /* the last LP's, with its gains */
    double *trial, *trial_lower, *trial_upper;
    node_visit *visit;
    box b;
    propagator rows;
    bool solved;
} location_workspace;

static int64_t work_done(const void *workspace) {
    const location_workspace *w = workspace;
    return w->cutter.work + w->swaps.work + lp_work(w->master.program);
}

static void enter_box(location_workspace *w) {
    master_enter(&w->master, w->b.lower, w->b.upper);
    site_cutter_enter(&w->cutter, w->b.lower, w->b.upper);
}

static double cut_at(const site_cutter *c, const double *x) {
    double value = c->constant;
    for (int f = 0; f < c->free_count; f++) {
        const site *s = &c->k->sites[c->free_sites[f]];
        value += c->slope[f] * s->sign * (x[s->variable] - s->origin);
    }
    return value;
}

/* Adds the cuts at x that the LP's point breaks, or all if there is none. Returns the value of the
 * relaxation at x (infinite if interrupted), and in `broken` how far they are broken in all. */
static double add_cuts(location_workspace *w, const double *x, double *broken) {
    const concave_gains *k = w->k;
    double value = affine_at(&k->rest, x);
    *broken = 0;
    site_cutter_aim(&w->cutter, x);
    for (int g = 0; g < k->group_count; g++) {
        if (interrupted(&w->stop))
            return HUGE_VAL;
        site_cutter_cut(&w->cutter, &k->groups[g]);
        value -= cut_at(&w->cutter, x);
        double gain = w->point[k->m->n + g], excess = gain - cut_at(&w->cutter, w->point);
        if (w->solved && !(excess > 1e-12 * fabs(gain)))
            continue;
        master_add_cut(&w->master, &w->cutter, g);
        *broken += excess;
    }
    return value;
}

static node_verdict solve_master(location_workspace *w) {
    node_visit *visit = w->visit;
    double constant = w->k->rest.constant, ceiling = nudge_up(visit->cutoff - constant);
    const lp_solution *solution = master_solve(&w->master, nudge_up(ceiling));
    if (solution->status == LP_INFEASIBLE)
        return NODE_EMPTY;
    visit->bound = greater(nudge_down(constant + solution->bound), visit->bound);
    if (solution->bound >= ceiling || visit->bound >= visit->cutoff) {
        visit->bound = greater(visit->cutoff, visit->bound);
        return NODE_BY_LP;
    }
    w->solved = solution->status == LP_OPTIMAL;
    if (w->solved)
        memcpy(w->point, solution->x, (size_t)w->master.columns * sizeof(double));
    w->b.moved = false;
    box loaded = {.lower = w->master.lower, .upper = w->master.upper};
    box_narrow_by_proof(&w->b, w->k->m->n, &loaded, solution, ceiling);
    if (!w->b.moved)
        return NODE_OPEN;
    propagate_model(&w->rows, &w->b, HUGE_VAL, ROW_PASSES);
    if (w->b.empty)
        return NODE_EMPTY;
    enter_box(w);
    return NODE_OPEN;
}

static double fraction_of(double x) {
    return fabs(x - round(x));
}

/* A site's value when it is open; for another integer, the whole number nearest to x. */
static double opened_value(const concave_gains *k, int j, double x) {
    int s = k->site_of[j];
    return s == NO_SITE ? round(x) : k->sites[s].origin + k->sites[s].sign;
}

/* The integer to split: of those that are not whole, the one that the LP likes best. */
static int favourite_fraction(const location_workspace *w, const double *x, const box *b) {
    const concave_gains *k = w->k;
    int chosen = -1;
    double best = 0;
    for (int s = 0; s < k->site_count; s++) {
        int j = k->sites[s].variable;
        double z = k->sites[s].sign * (x[j] - k->sites[s].origin);
        if (b->lower[j] < b->upper[j] && fraction_of(z) > whole_tolerance && z > best) {
            best = z;
            chosen = j;
        }
    }
    for (int j = 0; j < k->m->n && chosen < 0; j++)
        if (k->m->integer[j] && b->lower[j] < b->upper[j] && fraction_of(x[j]) > whole_tolerance)
            chosen = j;
    return chosen;
}

/* With the integers of the trial point whole, or nearly. */
static void offer_trial(location_workspace *w, bool with_swaps) {
    const model *m = w->k->m;
    for (int j = 0; j < m->n; j++)
        if (m->integer[j])
            w->trial[j] = round(w->trial[j]);
    if (m->constraint_count > 0) {
        w->visit->offer(w->visit, w->trial);
        return;
    }
    double value = swapper_value(&w->swaps, w->trial);
    if (with_swaps || value < w->visit->cutoff)
        value = swapper_improve(&w->swaps, w->trial, &w->stop);
    if (value < w->visit->cutoff)
        w->visit->submit(w->visit, w->trial);
}

static bool fix_trial(location_workspace *w, box *b, int j, double value) {
    const model *m = w->k->m;
    memcpy(b->lower, w->master.lower, (size_t)m->n * sizeof(double));
    memcpy(b->upper, w->master.upper, (size_t)m->n * sizeof(double));
    b->lower[j] = b->upper[j] = value;
    b->empty = false;
    propagate_model(&w->rows, b, HUGE_VAL, ROW_PASSES);
    return !b->empty;
}

/* Fixes the LP's favourites one by one, with no new cuts, and improves the point that is left. */
static void dive_for_point(location_workspace *w) {
    const model *m = w->k->m;
    int64_t before = lp_work(w->master.program);
    box b = {.lower = w->trial_lower, .upper = w->trial_upper, .integer = m->integer};
    box entered = {.lower = w->master.lower, .upper = w->master.upper};
    const double *x = w->point;
    for (int j; x && (j = favourite_fraction(w, x, &entered)) >= 0;) {
        double near = opened_value(w->k, j, x[j]), far = near > x[j] ? near - 1 : near + 1;
        x = NULL;
        if (interrupted(&w->stop) || !(fix_trial(w, &b, j, near) || fix_trial(w, &b, j, far)))
            break;
        master_enter(&w->master, b.lower, b.upper);
        const lp_solution *solution = lp_solve(w->master.program, HUGE_VAL);
        x = solution->status == LP_OPTIMAL ? solution->x : NULL;
    }
    w->swaps.work += lp_work(w->master.program) - before;
    if (x) {
        memcpy(w->trial, x, (size_t)m->n * sizeof *x);
        offer_trial(w, true);
    }
    master_enter(&w->master, w->b.lower, w->b.upper);
}

static bool has_effort_for_points(const location_workspace *w) {
    return w->visit->cutoff == HUGE_VAL || SWAP_SHARE * w->swaps.work < work_done(w);
}

/* The memo is the parent's centre, as a share of each variable's range. */
static void recall_centre(const location_workspace *w, double *centre) {
    const model *m = w->k->m;
    const float *memo = w->visit->memo;
    for (int j = 0; j < m->n; j++)
        centre[j] = clamp(m->lower[j] + memo[j] * (m->upper[j] - m->lower[j]), w->b.lower[j],
                          w->b.upper[j]);
}

static node_verdict cut_rounds(location_workspace *w) {
    node_visit *visit = w->visit;
    const model *m = w->k->m;
    double *centre = w->centre, broken = 0, attained = HUGE_VAL;
    recall_centre(w, centre);
    add_cuts(w, centre, &broken);
    for (int round = 0; round < MOST_ROUNDS && !interrupted(&w->stop); round++) {
        node_verdict verdict = solve_master(w);
        if (verdict != NODE_OPEN || !w->solved)
            return verdict;
        bool whole = favourite_fraction(w, w->point, &w->b) < 0;
        if (whole) {
            memcpy(w->trial, w->point, (size_t)m->n * sizeof(double));
            offer_trial(w, false);
        } else if (visit->cutoff == HUGE_VAL && round % 8 == 3) {
            dive_for_point(w);
        }
        if (visit->bound >= visit->cutoff)
            return NODE_BY_LP;
        double gap =
            visit->cutoff < HUGE_VAL ? visit->cutoff - visit->bound : 0.01 * fabs(visit->bound);
        if (!whole && attained - visit->bound < worthy_share * gap)
            break;
        for (int j = 0; j < m->n; j++)
            centre[j] = clamp((centre[j] + w->point[j]) / 2, w->b.lower[j], w->b.upper[j]);
        attained = add_cuts(w, centre, &broken);
        if (broken < 0.1 * worthy_share * gap || (whole && round > 0)) {
            attained = lesser(add_cuts(w, w->point, &broken), attained);
            if (broken < 0.1 * worthy_share * gap)
                break;
        }
    }
    return NODE_OPEN;
}

static bool choose_split(location_workspace *w) {
    const model *m = w->k->m;
    node_visit *visit = w->visit;
    int j = w->solved ? favourite_fraction(w, w->point, &w->b) : -1;
    for (int other = 0; other < m->n && j < 0; other++)
        if (m->integer[other] && w->b.lower[other] < w->b.upper[other])
            j = other;
    if (j < 0)
        return false;
    visit->split = j;
    visit->split_at = clamp(w->point[j], w->b.lower[j], w->b.upper[j] - 1);
    visit->upper_first = opened_value(w->k, j, w->point[j]) > visit->split_at;
    float *memo = visit->memo;
    for (int v = 0; v < m->n; v++)
        memo[v] = m->lower[v] < m->upper[v]
                      ? (float)((w->centre[v] - m->lower[v]) / (m->upper[v] - m->lower[v]))
                      : 0;
    return true;
}

static node_verdict visit_box(void *workspace, node_visit *visit) {
    location_workspace *w = workspace;
    w->visit = visit;
    w->b = (box){.lower = visit->lower, .upper = visit->upper, .integer = w->k->m->integer};
    w->solved = false;
    visit->used_cutoff = true;
    propagate_model(&w->rows, &w->b, HUGE_VAL, ROW_PASSES);
    if (w->b.empty)
        return NODE_EMPTY;
    enter_box(w);
    node_verdict verdict = cut_rounds(w);
    if (verdict != NODE_OPEN)
        return verdict;
    if (w->solved && has_effort_for_points(w))
        dive_for_point(w);
    return choose_split(w) ? NODE_OPEN : NODE_AT_PRECISION;
}

static void free_workspace(void *workspace) {
    location_workspace *w = workspace;
    lp_free(w->master.program);
    arena_free(&w->memory);
    free(w);
}

static void *create_workspace(const bounder *self, interrupt stop) {
    location_workspace *w = calloc(1, sizeof *w);
    if (!w)
        return NULL;
    const concave_gains *k = w->k = &((const location_bounder *)self)->k;
    w->stop = stop;
    double **vectors[] = {&w->point, &w->centre, &w->trial, &w->trial_lower, &w->trial_upper};
    for (size_t v = 0; v < sizeof vectors / sizeof *vectors; v++)
        *vectors[v] = ARENA_NEW(&w->memory, double, k->m->n + k->group_count);
    if (site_cutter_init(&w->cutter, k, &w->memory) && swapper_init(&w->swaps, k, &w->memory) &&
        propagator_init(&w->rows, network_of_rows(k->m), &w->memory, stop) &&
        master_init(&w->master, k, &w->memory, stop))
        return w;
    free_workspace(w);
    return NULL;
}

static void free_bounder(bounder *self) {
    arena_free(&((location_bounder *)self)->k.memory);
    free(self);
}

bool location_bounder_suits(const model *m) {
    return has_concave_gains(m);
}

bounder *location_bounder_create(const model *m) {
    location_bounder *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    self->base = (bounder){.width = m->n,
                           .lower = m->lower,
                           .upper = m->upper,
                           .memo_bytes = (size_t)m->n * sizeof(float),
                           .dive = DIVE,
                           .create_workspace = create_workspace,
                           .free_workspace = free_workspace,
                           .visit = visit_box,
                           .work = work_done,
                           .free = free_bounder};
    if (concave_gains_build(&self->k, m))
        return &self->base;
    free_bounder(&self->base);
    return NULL;
}
