/* A bound binds if its gap fell faster than its dual in the last step (Tapia). Those are held, and
 * Newton's method with one factorisation then meets the rows. What it pushes past a bound is held
 * too. */
#include "convex/interior.h"

#include "model/tolerances.h"
#include "support/vector.h"

enum { MOST_ROUNDS = 4, MOST_STEPS = 8 };

static const double held = 1e100;

static void hold_ends(interior_point *ip, bool snap) {
    newton *s = &ip->s;
    const barrier *ends = &ip->ends;
    const convex_program *p = s->p;
    dense_clear(s->order, s->stiffness);
    for (int b = 0; b < ends->count; b++) {
        int k = ends->index[b];
        bool is_norm = p->norm_count > 0 && k < p->n && k >= p->norms->variable;
        double stiffness = ends->dual[b] / ends->gap[b];
        bool binds = snap && !is_norm && ends->fall[b] < 1 && ends->gap[b] < 1e-3 * p->size[k];
        s->stiffness[k] += binds ? held : stiffness;
        if (binds)
            s->point[k] = ends->sign[b] > 0 ? p->lower[k] : p->upper[k];
    }
}

static bool hold_strays(newton *s) {
    bool any = false;
    for (int k = 0; k < s->order; k++) {
        double within = clamp(s->point[k], s->p->lower[k], s->p->upper[k]);
        if (within != s->point[k] && s->stiffness[k] < held) {
            any |= fabs(within - s->point[k]) > 1e-15 * s->p->size[k];
            s->stiffness[k] = held;
        }
        s->point[k] = within;
    }
    return any;
}

static double worst_miss(const newton *s) {
    double worst = 0;
    for (int i = 0; i < s->p->row_count; i++)
        worst = greater(fabs(row_miss(s, i)) / s->p->size[s->p->n + i], worst);
    return worst;
}

/* Only the first step descends. False if something strayed past a bound. */
static bool meet_rows(interior_point *ip, bool descend) {
    newton *s = &ip->s;
    double before = HUGE_VAL;
    for (int round = 0; round < MOST_STEPS; round++) {
        for (int k = 0; k < s->order; k++)
            ip->force[k] = descend && round == 0 && s->stiffness[k] < held ? -s->slope[k] : 0;
        newton_solve(s, ip->force, 0, ip->tried.point, ip->tried.y);
        for (int k = 0; k < s->order; k++)
            s->point[k] += s->stiffness[k] < held ? ip->tried.point[k] : 0;
        bool strayed = hold_strays(s);
        if (!newton_evaluate(s) || strayed)
            return false;
        double miss = worst_miss(s);
        if (round > 0 && (miss == 0 || miss > before / 3))
            break;
        before = miss;
    }
    return true;
}

bool interior_polish(interior_point *ip, bool snap, double *x, double *outputs) {
    newton *s = &ip->s;
    const convex_program *p = s->p;
    double regularisation = s->regularisation;
    dense_copy(s->order, s->point, ip->trial);
    hold_ends(ip, snap);
    bool met = false, going = newton_evaluate(s);
    for (int round = 0; round < MOST_ROUNDS && going && !met; round++) {
        newton_weigh(s);
        going = newton_factor(s);
        met = going && meet_rows(ip, snap && round == 0);
    }
    met = met && worst_miss(s) <= (snap ? 0.01 : 0.3) * SCALED_TOLERANCE;
    convex_program_point(p, s->point, x);
    if (outputs)
        dense_copy(p->form->output_count, s->activity + p->row_count, outputs);
    dense_copy(s->order, ip->trial, s->point);
    s->regularisation = regularisation;
    newton_evaluate(s);
    interior_measure(ip);
    return going && (met || !outputs);
}
