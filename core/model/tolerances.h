/* The tolerances on which a result's claims rest, each with its reason. docs/engine.md gives them
 * in the user's terms. Numbers that only steer the search stand beside the code that they steer,
 * and the margins for rounding are in support/numeric.h. */
#ifndef RATIOD_TOLERANCES_H
#define RATIOD_TOLERANCES_H

/* ---- How far a solution may miss a constraint ---- */

/* As written. Just under the 1e-8 that is promised, so that a check in doubles agrees. */
#define WRITTEN_TOLERANCE 9e-9
/* Of its own terms, so that small units do not loosen it. */
#define TERM_TOLERANCE 1e-6
/* Of its terms at the variables' units, for one with no constant, which has no size at zero. */
#define UNIT_TOLERANCE 2e-9
/* Of its slope in the scaled model, so that a large box does not loosen it. */
#define SCALED_TOLERANCE 1e-9
/* The share of its value by which mending a miss may change a divisor. A miss that could change it
 * more would show in the objective at the default gap. */
#define POLE_TOLERANCE 2e-6
/* A miss of this share of the terms is what any solver in doubles leaves. A point that misses by
 * more does not show that the constraints can be met exactly. */
#define ROUNDING_MISS 1e-13
/* Sides are loosened by this share of their tolerance: the best point then lies on them, and must
 * still pass the judge. */
#define LOOSENED_SHARE 0.9
/* What a model that is infeasible may miss by, and still be called nearly feasible. Other solvers
 * accept this much. */
#define USUAL_SOLVER_TOLERANCE 1e-6

/* ---- When a point's value is of use ---- */

/* Where large values of functions cancel, a point's last digits decide its value. They may change
 * no more than this share, which is about the default gap. */
#define NOISE_SHARE 2e-6
/* A denominator below this share of its terms is beside its pole; below the second, doubles no
 * longer evaluate the point to the digits that are shown. */
#define BESIDE_POLE_SHARE 2e-4
#define LEGIBLE_SHARE 1e-6

/* ---- The gap ---- */

/* The search aims at this share of the tolerance, so that rounding cannot leave the gap outside it.
 */
#define AIMED_SHARE 0.9
/* At a value of zero, with no abs_gap given: a share of the objective's size that LPs can resolve,
 * and the most that it may come to. */
#define ZERO_GAP_SHARE 1e-8
#define WIDEST_ZERO_GAP 1e-6
/* In roundings of the objective's terms: what a bound's margins take; what a point that meets its
 * constraints only to tolerance cannot tell from zero; and the gap at such a zero. */
#define MARGIN_ROUNDINGS 250
#define ZERO_ROUNDINGS 2e6
#define ZERO_GAP_ROUNDINGS 2e8
/* Where constraints only touch, a miss gains its square root. A loosened problem's answer replaces
 * the exact one's only if it gains more than this share. */
#define TOUCHING_GAIN 1e-3

/* Of the Lagrangian's terms: what a step of the point's own size may gain on it to first order.
 * Beyond the first the point is polished. Beyond the second, which is the root of the default gap,
 * it has no multipliers, unless the gain is within the gap. */
#define STATIONARY_SHARE 1e-6
#define NEARLY_STATIONARY_SHARE 1e-3

/* ---- Narrowing ---- */

/* A whole number that a computed bound misses by less than this is kept, in case of a margin that
 * is too thin. */
#define WHOLE_TOLERANCE 1e-9

#endif
