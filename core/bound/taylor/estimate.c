/* At the centre z let t be a ratio's value, g its gradient and e its denominator's. Exactly,
 *
 *     N/D (z + h) = t + g.h + h'[M - (g.h) Qd]h / D(z + h),   M = Qn - t Qd - sym(g e').
 *
 * Enclosing 1/D and g.h leaves an error cubic in the box's width. The matrices are summed before
 * they are bounded, so the ratios' curvatures cancel. Where the box is too wide for that, a ratio
 * with least value w takes w + (N - w D) / max D, which is also a quadratic.
 */
#include "bound/taylor/estimate.h"

#include "bound/taylor/majorant.h"
#include "support/numeric.h"

#include <string.h>

/* The expansion's error lies at the corners and is seldom reached, so it is counted at a discount.
 */
static const double cubic_error_weight = 0.4;

/* A block's part of the Hessian is middle * M + of_top * Qn + of_bottom * Qd, give or take
 * spread * |M| + bottom_spread * |Qd|, where M = top_share * Qn - level * Qd - sym(g e'). */
typedef struct {
    lanes level, top_share, middle, spread, of_top, of_bottom, bottom_spread;
    lanes top_blame, bottom_blame; /* error for each unit of that function's variation */
    lanes constant, noise;
} block_plan;

/* Chooses each lane's estimate, and adds its gradient to the totals. */
LANE_FUNCTION block_plan plan_block(const ratio_block *block, int n, const double *radius,
                                    running_totals *totals) {
    const quadratic_block *top = &block->top, *bottom = &block->bottom;
    lanes zero = lanes_of(0), one = lanes_of(1), w = block->least_ratio;
    lanes least = 1 / bottom->upper, most = 1 / bottom->lower, inverse = 1 / bottom->centre_value;
    lanes t = top->centre_value * inverse, swing = zero, bottom_swing = zero;
    for (int j = 0; j < n; j++) {
        totals->ratio_slope[j] = (top->slope[j] - t * bottom->slope[j]) * inverse;
        swing += radius[j] * lanes_abs(totals->ratio_slope[j]);
        bottom_swing += radius[j] * lanes_abs(bottom->slope[j]);
    }
    /* A convex numerator that outweighs the rest is better taken whole, over the largest D. */
    lanes others = lanes_abs(t) * bottom->bend + swing * bottom_swing;
    lane_mask apart = (top->convex > 0) & (top->bend > 2 * others);
    lanes spread = (most - least) / 2;
    lanes cubic_error =
        spread * (others + lanes_keep(~apart, top->bend)) + swing * most * bottom->bend;
    lanes secant_error = (t - w) * (1 - bottom->centre_value * least);
    lane_mask inside = bottom->centre_value >= block->floor;
    lane_mask expanded = inside & (cubic_error_weight * cubic_error <= secant_error);
    apart &= expanded;

    for (int j = 0; j < n; j++) {
        totals->gradient[j] += lanes_pick(expanded, totals->ratio_slope[j],
                                          (top->slope[j] - w * bottom->slope[j]) * least);
        totals->ratio_slope[j] = lanes_keep(expanded, totals->ratio_slope[j]);
    }
    lanes cubic = lanes_keep(expanded, swing * most), level = lanes_pick(expanded, t, w);
    lanes error = lanes_pick(
        expanded, cubic_error_weight * cubic_error + lanes_keep(apart, spread * top->bend * 0.1),
        lanes_pick(inside, secant_error, lanes_abs(w) + top->upper * least));
    error = lanes_abs(error);
    lanes weight = lanes_abs(level) + lanes_keep(expanded, swing);
    return (block_plan){
        .level = level,
        .top_share = lanes_keep(~apart, one),
        .middle = lanes_pick(expanded, least + spread, least),
        .spread = lanes_keep(expanded, spread),
        .of_top = lanes_keep(apart, least),
        .of_bottom = -lanes_keep(bottom->convex > 0, cubic),
        .bottom_spread = lanes_keep(bottom->convex <= 0, cubic),
        .top_blame = lanes_keep(~expanded, error) / (top->upper - top->lower + DBL_MIN),
        .bottom_blame = 2 * error / (bottom->upper - bottom->lower + DBL_MIN),
        .constant =
            lanes_pick(expanded, t, w + (top->centre_value - w * bottom->centre_value) * least),
        .noise = (top->box_size + weight * bottom->box_size) * lanes_pick(expanded, most, least) +
                 weight};
}

LANE_FUNCTION void add_block(const ratio_block *block, const block_plan *plan, int n,
                             const double *radius, running_totals *totals) {
    const lanes *g = totals->ratio_slope, *e = block->bottom.slope;
    const lanes *top = block->top.curvature, *bottom = block->bottom.curvature;
    lanes *hessian = totals->hessian, *spread = totals->spread;
    bool crossed = block->top.crossed || block->bottom.crossed;
    for (int j = 0, at = 0; j < n; j++) {
        lanes half_g = g[j] / 2, half_e = e[j] / 2;
        int k = 0;
        for (; !crossed && k < j; k++, at++) {
            lanes m = half_g * e[k] + half_e * g[k];
            hessian[at] -= plan->middle * m;
            spread[at] += plan->spread * lanes_abs(m);
        }
        for (; k <= j; k++, at++) {
            lanes m = plan->top_share * top[at] - plan->level * bottom[at] - half_g * e[k] -
                      half_e * g[k];
            hessian[at] += plan->middle * m + plan->of_top * top[at] + plan->of_bottom * bottom[at];
            spread[at] += plan->spread * lanes_abs(m) + plan->bottom_spread * lanes_abs(bottom[at]);
        }
        totals->blame[j] +=
            plan->top_blame * radius[j] *
                (lanes_abs(block->top.slope[j]) + radius[j] * lanes_abs(top[at - 1])) +
            plan->bottom_blame * radius[j] *
                (lanes_abs(e[j]) + radius[j] * lanes_abs(bottom[at - 1]));
    }
}

/* Since 2 |u[j] u[k]| <= u[j]^2 + u[k]^2, the Hessian's uncertainty can move onto its diagonal. */
LANE_FUNCTION void finish(const running_totals *totals, int n, const double *radius,
                          quadratic_estimate *estimate) {
    double *hessian = estimate->hessian;
    for (int j = 0, at = 0; j < n; j++) {
        estimate->gradient[j] = radius[j] * lanes_sum(totals->gradient[j]);
        double moved = 0;
        for (int k = 0; k <= j; k++, at++) {
            double area = radius[j] * radius[k], spread = area * lanes_sum(totals->spread[at]);
            hessian[j * n + k] = hessian[k * n + j] = area * lanes_sum(totals->hessian[at]);
            moved += spread;
            if (k < j) {
                hessian[k * n + k] -= spread;
                estimate->blame[k] += spread;
            }
        }
        hessian[j * n + j] -= moved;
        estimate->blame[j] = moved + lanes_sum(totals->blame[j]);
    }
}

LANE_FUNCTION void sum_blocks(expansion *terms, int n, const double *radius,
                              quadratic_estimate *estimate) {
    int triangle = triangle_size(n);
    lanes *vectors = terms->totals + 2 * triangle;
    running_totals totals = {.hessian = terms->totals,
                             .spread = terms->totals + triangle,
                             .gradient = vectors,
                             .blame = vectors + n,
                             .ratio_slope = vectors + 2 * n};
    memset(terms->totals, 0, (size_t)(2 * triangle + 2 * n) * sizeof(lanes));
    for (int b = 0; b < terms->block_count; b++) {
        if (terms->blocks[b].majorised && !terms->shuns_majorants) {
            add_majorised_block(terms, &terms->blocks[b], radius, &totals);
            continue;
        }
        block_plan plan = plan_block(&terms->blocks[b], n, radius, &totals);
        add_block(&terms->blocks[b], &plan, n, radius, &totals);
        totals.constant += plan.constant;
        totals.noise += plan.noise;
    }
    finish(&totals, n, radius, estimate);
    estimate->noise = 2 * terms->share * lanes_sum(totals.noise);
    estimate->constant = lanes_sum(totals.constant) - estimate->noise;
}

VECTORISED void estimate_by_quadratic(expansion *terms, const double *radius,
                                      quadratic_estimate *estimate) {
    WITH_SMALL_SIZES(sum_blocks, terms, radius, estimate);
}
