#include "following.h"

#include "bound/lifted/workspace.h"
#include "expect.h"
#include "model/range.h"
#include "model/shape.h"
#include "support/random.h"

#include <stdlib.h>
#include <string.h>

enum { DRAWS = 30, MOST_POINTS = 3 };

typedef struct {
    node_visit visit;
    const model *m;
    double *scratch;
    double best; /* among the points offered */
} follower;

int follow_seeds(int usual) {
    const char *rounds = getenv("RATIOD_LIFTED_ROUNDS");
    return usual * (rounds ? (int)strtol(rounds, NULL, 10) : 1);
}

static void note_offer(node_visit *visit, const double *x) {
    follower *f = (follower *)visit;
    memcpy(f->scratch, x, (size_t)f->m->n * sizeof *x);
    if (model_complete_point(f->m, f->scratch))
        f->best = lesser(ratio_sum_at(&f->m->objective, f->scratch), f->best);
}

static void settle_denominators(model *m) {
    sum_cursor cursor = {0};
    for (ratio_sum *sum; (sum = model_next_sum(m, &cursor));)
        for (ratio *r = sum->ratios; r != sum->ratios + sum->count; r++) {
            double least = quadratic_range(&r->denominator, m->lower, m->upper).lower;
            r->positive = least >= 0;
            r->floor = greater(least, 0);
        }
}

static void expect_in_box(const node_visit *visit, const double *point, int width) {
    for (int j = 0; j < width; j++) {
        double slack = 1e-8 * (1 + fabs(point[j]));
        expect_at_most(visit->lower[j], point[j] + slack);
        expect_at_most(point[j], visit->upper[j] + slack);
    }
}

/* Planes, tangents and cuts alike. */
static void expect_on_rows(lifted_workspace *w, const double *point, arena *memory) {
    int *index = ARENA_NEW(memory, int, w->graph->width);
    double *value = ARENA_NEW(memory, double, w->graph->width), lower = 0, upper = 0;
    relaxation_load(&w->relaxed, &w->b);
    for (int i = 0; i < w->relaxed.row_count; i++) {
        affine row = {lp_get_row(w->relaxed.program, i, index, value, &lower, &upper), index, value,
                      0};
        double slack = 1e-10 * affine_size(&row, point) + 1e-11;
        expect_at_most(lower, affine_at(&row, point) + slack);
        expect_at_most(affine_at(&row, point), upper + slack);
    }
}

static void count_devices(const lifted_workspace *w, follow_count *count) {
    for (int slot = 0; slot < w->relaxed.cut_room; slot++)
        count->cuts += w->pool->cuts[slot].count > 0;
    for (int j = 0; j < w->graph->width; j++) {
        count->switches += w->graph->columns[j].toggle.exists;
        count->cones += w->graph->columns[j].kind == COLUMN_CONE;
        count->perspectives += w->graph->columns[j].kind == COLUMN_PERSPECTIVE;
    }
    count->reverse_convex_rows += w->graph->reverse_convex_count;
}

static void enter_child(const model *m, node_visit *visit, const double *point) {
    int j = visit->split;
    bool whole = j < m->n && m->integer[j];
    double at = whole ? floor(visit->split_at) : visit->split_at;
    if (point[j] <= at)
        visit->upper[j] = at;
    else
        visit->lower[j] = whole ? at + 1 : at;
    visit->depth++;
}

/* Returns whether the last node is settled. */
static bool follow(const model *m, const double *x, bool as_incumbent, int depth,
                   follow_count *count) {
    bounder *method = lifted_bounder_create(m, as_incumbent ? x : NULL, false, (interrupt){0});
    assert_non_null(method);
    void *workspace = method->create_workspace(method, (interrupt){0});
    arena memory = {0};
    double *point = ARENA_NEW(&memory, double, method->width + m->width);
    double value = ratio_sum_at(&m->objective, x), slack = 1e-9 * (1 + fabs(value));
    atomic_int none = 0;
    follower f = {{.lower = ARENA_COPY(&memory, double, method->lower, method->width),
                   .upper = ARENA_COPY(&memory, double, method->upper, method->width),
                   .memo = ARENA_NEW(&memory, char, method->memo_bytes + 1),
                   .cutoff = value + 100 * slack,
                   .bound = -HUGE_VAL,
                   .idle_threads = &none,
                   .offer = note_offer,
                   .submit = note_offer},
                  m,
                  ARENA_NEW(&memory, double, m->width),
                  value};
    memcpy(point, x, (size_t)m->width * sizeof *x);
    method->lift(method, point);
    bool settled = false;
    while (f.visit.depth < depth && !settled) {
        f.visit.split = -1;
        f.best = value;
        node_verdict verdict = bounder_visit(method, workspace, &f.visit);
        assert_true(verdict == NODE_OPEN || verdict == NODE_AT_PRECISION);
        expect_at_most(f.visit.bound, value + slack);
        expect_in_box(&f.visit, point, method->width);
        expect_on_rows(workspace, point, &memory);
        settled = f.visit.bound > f.best - 1e4 * slack;
        if (verdict != NODE_OPEN || f.visit.split < 0)
            break;
        enter_child(m, &f.visit, point);
    }
    count->followed++;
    count_devices(workspace, count);
    arena_free(&memory);
    method->free_workspace(workspace);
    method->free(method);
    return settled;
}

static bool is_feasible(const ratiod_problem *problem, const double *x, double tolerance) {
    return isfinite(ratiod_objective_value(problem, x)) &&
           ratiod_max_violation(problem, x) <= tolerance;
}

void follow_points(const ratiod_problem *problem, const double *planted, uint64_t seed, int depth,
                   follow_count *count) {
    model m;
    assert_true(model_build(&m, problem, NULL, NULL, (interrupt){0}));
    settle_denominators(&m);
    double *x = ARENA_NEW(&m.memory, double, m.width);
    int problem_seed = (int)seed;
    for (int draw = 0, points = 0; draw < DRAWS && points < MOST_POINTS; draw++) {
        bool given = draw == 0 && planted;
        for (int j = 0; j < m.n; j++) {
            double drawn = random_between(&seed, m.lower[j], m.upper[j]);
            drawn = random_bits(&seed) % 8 == 0 ? m.lower[j] : drawn;
            x[j] = given ? planted[j] : m.integer[j] ? round(drawn) : drawn;
        }
        bool usable = is_feasible(problem, x, given ? 1e-12 : 0) && model_complete_point(&m, x);
        assert_true(usable || !given);
        if (usable && !follow(&m, x, points++ % 2 == 0, depth, count))
            note_shortfall(&count->unsettled, problem_seed, true);
    }
    model_free(&m);
}
