/* If Q = V L V' + E with L diagonal, then A = V |L| V' + the diagonal of E's absolute row sums will
 * do, whatever V is. For a dense indefinite Q its trace is less than the sum of the entries' sizes
 * by about the root of n. */
#include "bound/taylor/majorant.h"
#include "support/lapack.h"
#include "support/numeric.h"

typedef struct {
    int n;
    double *vectors, *values, *rest;
} decomposition;

static bool is_dense(const quadratic_block *f, int n) {
    int entries = 0;
    for (int at = 0; at < triangle_size(n); at++)
        entries += lanes_sum(lanes_abs(f->curvature[at])) != 0;
    return entries > 2 * n;
}

static void decompose(const quadratic_block *f, int lane, decomposition *d) {
    int n = d->n;
    for (int j = 0, at = 0; j < n; j++)
        for (int k = 0; k <= j; k++, at++)
            d->vectors[j * n + k] = d->vectors[k * n + j] = f->curvature[at][lane];
    if (!eigen_decompose(n, d->vectors, d->values))
        for (int at = 0; at < n * n; at++)
            d->vectors[at] = d->values[at % n] = 0;
}

static void set_lane(quadratic_block *f, int lane, decomposition *d) {
    int n = d->n;
    decompose(f, lane, d);
    for (int j = 0, at = 0; j < n; j++) {
        d->rest[j] = 0;
        for (int k = 0; k <= j; k++, at++) {
            double entry = 0, majorant = 0, size = 0;
            for (int e = 0; e < n; e++) {
                double part = d->vectors[e * n + j] * d->vectors[e * n + k];
                entry += d->values[e] * part;
                majorant += fabs(d->values[e]) * part;
                size += fabs(d->values[e] * part);
            }
            double rest =
                nudge_up(fabs(f->curvature[at][lane] - entry)) + 3 * rounding_share(n) * size;
            d->rest[j] += rest;
            d->rest[k] += k < j ? rest : 0;
            f->majorant[at][lane] = majorant;
        }
    }
    for (int j = 0; j < n; j++)
        f->majorant[triangle_size(j) + j][lane] += 1.01 * d->rest[j];
}

static void set_block(quadratic_block *f, decomposition *d) {
    for (int lane = 0; lane < LANES; lane++) {
        bool convex = f->convex[lane] > 0;
        if (!convex)
            set_lane(f, lane, d);
        for (int at = 0; at < triangle_size(d->n); at++) {
            if (convex)
                f->majorant[at][lane] = f->curvature[at][lane];
            f->majorant_size[lane] += 2 * fabs(f->majorant[at][lane]);
        }
    }
}

void expansion_find_majorants(expansion *terms, arena *memory, const interrupt *stop) {
    int n = terms->n;
    decomposition d = {n, ARENA_NEW(memory, double, (n * n)), ARENA_NEW(memory, double, n),
                       ARENA_NEW(memory, double, n)};
    for (ratio_block *block = terms->blocks; block != terms->blocks + terms->block_count; block++) {
        if (terms->sum->count == 0 || (!is_dense(&block->top, n) && !is_dense(&block->bottom, n)))
            continue;
        if (interrupted(stop))
            return;
        block->top.majorant = ARENA_NEW(memory, lanes, triangle_size(n));
        block->bottom.majorant = ARENA_NEW(memory, lanes, triangle_size(n));
        if (memory->failed)
            return;
        set_block(&block->top, &d);
        set_block(&block->bottom, &d);
        block->majorised = terms->has_majorants = true;
    }
}

/* The expansion of estimate.c with its error kept as matrices, which is several times smaller than
 * the entries' sizes when they are dense. With l = g.h and k = h'Qd h / D, a ratio is
 *
 *     t + l - l k + (h'Qn h - t h'Qd h - l (e.h)) / D.
 *
 * 1/D is its middle give or take a spread. That spread costs each matrix its majorant, and the
 * product (b l^2 + (e.h)^2 / b) / 2 for any b > 0. If D is convex then 0 <= k <= K, and
 *
 *     l k <= knee k + K max(l - knee, 0) <= knee k + K (l + foot)^2 / (4 (knee + foot)).
 */

/* Of the largest l. */
static const double knee_share = 0.05, foot_share = 0.8;

/* A block's part of the Hessian is a sum of these multiples of its matrices and of g g', g e' + e
 * g' and e e'. */
typedef struct {
    lanes top, top_majorant, bottom, bottom_majorant, ratio_square, cross, bottom_square;
    lanes top_blame, bottom_blame, constant, noise;
} matrix_plan;

LANE_FUNCTION lanes trace_of(const lanes *matrix, int n, const double *radius) {
    lanes trace = lanes_of(0);
    for (int j = 0; j < n; j++)
        trace += matrix[triangle_size(j) + j] * (radius[j] * radius[j]);
    return trace;
}

/* Of h'Qd h / D, for a convex D, whose value is at least its tangent plus that h'Qd h. */
LANE_FUNCTION lanes largest_bend_share(const quadratic_block *bottom, lanes swing, double share) {
    lanes tangent = bottom->centre_value - swing - 2 * share * bottom->box_size;
    lanes corner = lanes_min(bottom->lower - tangent, bottom->bend);
    return lanes_max(corner / bottom->lower,
                     bottom->bend / lanes_max(tangent + bottom->bend, bottom->lower));
}

LANE_FUNCTION matrix_plan plan_with_majorants(const ratio_block *block, int n, const double *radius,
                                              double share, running_totals *totals) {
    const quadratic_block *top = &block->top, *bottom = &block->bottom;
    lanes zero = lanes_of(0), w = block->least_ratio, *g = totals->ratio_slope;
    lanes least = 1 / bottom->upper, most = 1 / bottom->lower, inverse = 1 / bottom->centre_value;
    lanes t = top->centre_value * inverse, swing = zero, bottom_swing = zero;
    double reach = 0;
    for (int j = 0; j < n; j++) {
        g[j] = (top->slope[j] - t * bottom->slope[j]) * inverse;
        swing += radius[j] * lanes_abs(g[j]);
        bottom_swing += radius[j] * lanes_abs(bottom->slope[j]);
        reach = greater(reach, radius[j]);
    }
    lanes spread = (most - least) / 2, middle = least + spread;
    lane_mask sloped = swing > 1e-100, both = sloped & (bottom_swing > 1e-100);
    lane_mask one_sided = sloped & (bottom->convex > 0);
    lanes knee = lanes_pick(one_sided, knee_share * swing, swing), foot = foot_share * swing;
    lanes beyond = lanes_keep(one_sided, largest_bend_share(bottom, bottom_swing, share) /
                                             (4 * (knee + foot)));
    lanes balance = lanes_pick(both, bottom_swing / swing, lanes_of(1));
    lanes of_bottom_majorant = lanes_abs(t) * spread + knee * most;
    lanes cubic_error = spread * (trace_of(top->majorant, n, radius) + swing * bottom_swing * 0.3) +
                        of_bottom_majorant * trace_of(bottom->majorant, n, radius) +
                        beyond * (foot * foot + 0.15 * swing * swing);
    lanes secant_error = (t - w) * (1 - bottom->centre_value * least);
    lane_mask inside = bottom->centre_value >= block->floor;
    lane_mask expanded = inside & (cubic_error <= secant_error);
    for (int j = 0; j < n; j++) {
        totals->gradient[j] += lanes_pick(expanded, g[j] * (1 - 2 * beyond * foot),
                                          (top->slope[j] - w * bottom->slope[j]) * least);
        g[j] = lanes_keep(expanded, g[j]);
    }
    lanes error =
        lanes_abs(lanes_pick(expanded, cubic_error,
                             lanes_pick(inside, secant_error, lanes_abs(w) + top->upper * least)));
    lanes weight = lanes_abs(lanes_pick(expanded, t, w)) + lanes_keep(expanded, 4 * swing);
    lanes top_size = top->box_size + reach * reach * top->majorant_size;
    lanes bottom_size = bottom->box_size + reach * reach * bottom->majorant_size;
    return (matrix_plan){
        .top = lanes_pick(expanded, middle, least),
        .top_majorant = lanes_keep(expanded, -spread),
        .bottom = lanes_pick(expanded, -t * middle, -w * least),
        .bottom_majorant = lanes_keep(expanded, -of_bottom_majorant),
        .ratio_square = lanes_keep(expanded, -beyond - lanes_keep(both, spread * balance / 2)),
        .cross = lanes_keep(expanded, -middle / 2),
        .bottom_square = lanes_keep(expanded & both, -spread / (2 * balance)),
        .top_blame = lanes_keep(~expanded, error) / (top->upper - top->lower + DBL_MIN),
        .bottom_blame = 2 * error / (bottom->upper - bottom->lower + DBL_MIN),
        .constant = lanes_pick(
            expanded, t - beyond * foot * foot - lanes_keep(~both, spread * swing * bottom_swing),
            w + (top->centre_value - w * bottom->centre_value) * least),
        .noise = (top_size + weight * bottom_size) *
                     lanes_pick(expanded, most * (1 + most * bottom->bend), least) +
                 weight};
}

LANE_FUNCTION void add_with_majorants(const ratio_block *block, const matrix_plan *plan, int n,
                                      const double *radius, running_totals *totals) {
    const quadratic_block *top = &block->top, *bottom = &block->bottom;
    const lanes *g = totals->ratio_slope, *e = bottom->slope;
    for (int j = 0, at = 0; j < n; j++) {
        lanes with_g = plan->ratio_square * g[j] + plan->cross * e[j];
        lanes with_e = plan->cross * g[j] + plan->bottom_square * e[j];
        for (int k = 0; k <= j; k++, at++)
            totals->hessian[at] +=
                plan->top * top->curvature[at] + plan->top_majorant * top->majorant[at] +
                plan->bottom * bottom->curvature[at] +
                plan->bottom_majorant * bottom->majorant[at] + with_g * g[k] + with_e * e[k];
        totals->blame[j] += plan->top_blame * radius[j] *
                                (lanes_abs(top->slope[j]) + radius[j] * top->majorant[at - 1]) +
                            plan->bottom_blame * radius[j] *
                                (lanes_abs(e[j]) + radius[j] * bottom->majorant[at - 1]);
    }
}

VECTORISED void add_majorised_block(const expansion *terms, const ratio_block *block,
                                    const double *radius, running_totals *totals) {
    matrix_plan plan = plan_with_majorants(block, terms->n, radius, terms->share, totals);
    add_with_majorants(block, &plan, terms->n, radius, totals);
    totals->constant += plan.constant;
    totals->noise += plan.noise;
}
