#include "presolve/rewrite/rewrite.h"

static ratiod_problem *rewrite_idle(const ratiod_problem *problem, interrupt stop) {
    return rewrite_unused(problem, false, stop);
}

/* Any edit may make definitions equal. */
static const ratiod_problem *with_shared_nodes(const ratiod_problem *problem, interrupt stop) {
    const ratiod_problem *next = rewrite_duplicates(problem, stop);
    return next ? next : problem;
}

const ratiod_problem *rewrite_simply(const ratiod_problem *problem, interrupt stop) {
    /* Squares can make equations, and equations can make a lattice plain. Steps come
     * first, so that a point is settled at their jumps last. */
    static ratiod_problem *(*const steps[])(const ratiod_problem *, interrupt) = {
        rewrite_idle,          rewrite_steps,      rewrite_roots,         rewrite_squares,
        rewrite_lines,         rewrite_short_rows, rewrite_settled_kinks, rewrite_common_factors,
        rewrite_opposed_poles, rewrite_defined,    rewrite_idle,          rewrite_totals,
        rewrite_lattices,      rewrite_periods,    rewrite_quadrants,     rewrite_kinks,
        rewrite_corners,       rewrite_scale};
    problem = with_shared_nodes(problem, stop);
    for (size_t k = 0; k < sizeof steps / sizeof *steps && !interrupted(&stop); k++) {
        const ratiod_problem *next = steps[k](problem, stop);
        problem = next ? with_shared_nodes(next, stop) : problem;
    }
    return problem;
}
