/* A step costs the square of the number of dense columns, and few of them are usually above zero in
 * the end. So it solves with only some of them. The multipliers still give a bound over the whole
 * box, and their reduced costs show which others would pay (sifting). */
#include "convex/sieve.h"

#include <stdlib.h>
#include <string.h>

enum { LONG_COLUMN = 100, FEWEST_CANDIDATES = 200, AT_ONCE = 64, ROUNDS_THAT_DROP = 4 };
enum { WORK_AN_ENTRY = 5 }; /* to build a program and prove its bound */

/* While many variables are still joining, a rough solve prices them well enough. */
static const double rough_gap = 1;

struct offer {
    int candidate;
    double gain;
};

static void count_entries(const graph *g, int *entries) {
    for (int i = 0; i < g->row_count; i++)
        for (int k = 0; k < g->rows[i].f.count; k++)
            entries[g->rows[i].f.index[k]]++;
    for (int j = g->m->n; j < g->width; j++) {
        const convex_part *part =
            g->columns[j].kind == COLUMN_CONVEX ? &g->convex_parts[g->columns[j].a] : NULL;
        for (int k = 0; part && k < part->count; k++)
            entries[part->columns[k]] += part->form.product_count > 0
                                             ? part->count
                                             : 2 * part->form.entry_count / part->count;
    }
}

bool sieve_init(sieve *s, certificate *proofs, convex_limits limits) {
    const convex_form *form = proofs->form;
    int n = form->graph.m->n;
    *s = (sieve){.proofs = proofs, .limits = limits};
    int *entries = ARENA_NEW(&s->memory, int, form->graph.width + 1);
    s->candidates = ARENA_NEW(&s->memory, int, n + 1);
    s->is_free = ARENA_NEW(&s->memory, unsigned char, n + 1);
    s->lower = ARENA_NEW(&s->memory, double, n + 1);
    s->upper = ARENA_NEW(&s->memory, double, n + 1);
    s->offers = ARENA_NEW(&s->memory, struct offer, n + 1);
    if (s->memory.failed)
        return false;
    count_entries(&form->graph, entries);
    for (int j = 0; j < form->graph.width; j++)
        s->entries += entries[j];
    /* A proof gives no reduced cost to a variable that would pay without end. */
    for (int j = 0; j < n; j++)
        if (entries[j] >= LONG_COLUMN && form->roles[j] == ROLE_VARIABLE && form->lower[j] == 0 &&
            isfinite(form->graph.upper[j]))
            s->candidates[s->count++] = j;
    s->count = s->count < FEWEST_CANDIDATES ? 0 : s->count;
    for (int k = 0; k < AT_ONCE && s->count > 0; k++)
        s->is_free[(int64_t)k * s->count / AT_ONCE] = true;
    return true;
}

int64_t sieve_work(const sieve *s) {
    return s->earlier_work +
           (s->is_open ? 2 * s->solver.ip.s.work + WORK_AN_ENTRY * s->entries : 0);
}

static void close_solver(sieve *s) {
    s->earlier_work = sieve_work(s);
    convex_solver_free(&s->solver);
    s->solver = (convex_solver){0};
    s->is_open = false;
}

void sieve_free(sieve *s) {
    close_solver(s);
    arena_free(&s->memory);
}

bool sieve_open(sieve *s, const double *lower, const double *upper) {
    bool same = s->is_open;
    for (int j = 0, k = 0; j < s->proofs->form->graph.m->n; j++) {
        interval side = lower ? (interval){lower[j], upper[j]} : WHOLE_LINE;
        if (k < s->count && s->candidates[k] == j && !s->is_free[k++] && side.lower <= 0)
            side.upper = lesser(side.upper, 0);
        same = same && side.lower == s->lower[j] && side.upper == s->upper[j];
        s->lower[j] = side.lower;
        s->upper[j] = side.upper;
    }
    if (!same) {
        close_solver(s);
        s->is_open = convex_solver_open(&s->solver, s->proofs, s->lower, s->upper, s->limits);
    }
    s->solver.lower = lower;
    s->solver.upper = upper;
    return s->is_open;
}

static int by_gain(const void *a, const void *b) {
    const struct offer *x = a, *y = b;
    return x->gain != y->gain ? (x->gain < y->gain) - (x->gain > y->gain)
                              : x->candidate - y->candidate;
}

static int count_free(const sieve *s) {
    int count = 0;
    for (int k = 0; k < s->count; k++)
        count += s->is_free[k];
    return count;
}

/* Frees the held variables that would pay most, and returns how many would. */
static int admit(sieve *s, const double *upper) {
    const double *reduced = s->proofs->reduced;
    int count = 0, most = (int)greater(AT_ONCE, count_free(s) / 2.0);
    for (int k = 0; k < s->count && reduced; k++) {
        int j = s->candidates[k];
        if (!s->is_free[k] && reduced[j] < 0 && (!upper || upper[j] > 0))
            s->offers[count++] = (struct offer){k, -reduced[j]};
    }
    qsort(s->offers, (size_t)count, sizeof *s->offers, by_gain);
    for (int k = 0; k < count && k < most; k++)
        s->is_free[s->offers[k].candidate] = true;
    return count;
}

/* Holds those whose lower bounds plainly bind. */
static void drop(sieve *s) {
    const interior_point *ip = &s->solver.ip;
    const convex_program *p = &s->solver.program;
    double total = 0, count = 0;
    for (int pass = 0; pass < 2; pass++)
        for (int k = 0; k < s->count; k++) {
            int at = p->place[s->candidates[k]];
            double share = at >= 0 ? ip->s.point[at] / p->size[at] : 0;
            total += pass == 0 ? share : 0;
            count += pass == 0 && at >= 0;
            if (pass == 1 && at >= 0 && share < 0.01 * total / count)
                s->is_free[k] = false;
        }
}

convex_answer sieve_minimise(sieve *s, const convex_aim *aim, const double *lower,
                             const double *upper) {
    double bound = -HUGE_VAL;
    for (int round = 0;; round++) {
        if (2 * count_free(s) > s->count)
            memset(s->is_free, true, (size_t)s->count);
        if (!sieve_open(s, lower, upper))
            return (convex_answer){.value = HUGE_VAL, .bound = bound};
        convex_aim own = *aim;
        bool holds_some = own.proves_once = count_free(s) < s->count;
        own.rough_gap = own.proves_once ? rough_gap : 0;
        convex_answer answer = convex_minimise(&s->solver, &own);
        int paying = 0;
        for (int stage = 0; stage < 2 && own.proves_once; stage++) {
            bound = greater(answer.bound, bound);
            if (convex_is_closed(aim, answer) || interrupted(&s->limits.crew.stop) ||
                (paying = admit(s, upper)) > 0 || !answer.converged)
                break;
            own = *aim;
            own.proves_once = stage == 0;
            answer = convex_continue(&s->solver, &own);
        }
        bound = answer.bound = greater(answer.bound, bound);
        bool failed =
            holds_some && (!answer.converged || bound == -HUGE_VAL) && bound < aim->cutoff;
        if (interrupted(&s->limits.crew.stop) || (paying == 0 && !failed))
            return answer;
        if (paying == 0)
            memset(s->is_free, true, (size_t)s->count);
        else if (answer.converged && round < ROUNDS_THAT_DROP)
            drop(s);
    }
}
