#include "presolve/rewrite/fractions.h"

/* The denominators of the continued fraction are the only candidates. */
double common_denominator(double so_far, ball value) {
    value = ball_multiply(value, ball_exact(so_far));
    double rest = fabs(ball_subtract(value, ball_nearest_whole(value)).high);
    for (double before = 0, own = 1; own * so_far <= LARGEST_DENOMINATOR;) {
        ball multiple = ball_multiply(value, ball_exact(own));
        if (ball_may_be_zero(ball_subtract(multiple, ball_nearest_whole(multiple))))
            return ball_radius(multiple) < 1e-9 ? own * so_far : HUGE_VAL;
        double whole = floor(1 / rest), next = whole * own + before;
        rest = 1 / rest - whole;
        before = own;
        own = next;
    }
    return HUGE_VAL;
}
