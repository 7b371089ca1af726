/* Descents start from the points that the bounder offers. If the search lasts, leaps start them
 * from the incumbent with some variables drawn anew, and models with integers are annealed. Large
 * ones that are otherwise convex are dived into, and least squares are fitted from many starts. */
#include "search/heuristics.h"

#include "search/appraisal.h"
#include "search/plan.h"
#include "support/numeric.h"
#include "support/random.h"

#include <stdlib.h>
#include <string.h>

enum { KEEN_SHARE = 4, IDLE_SHARE = 64, FREE_WORK = 100000, STARTS_WITHOUT_A_POINT = 3 };
/* With few variables the tree itself soon reaches every part of the box. */
enum { ANNEALING_TURN = 4000000, SLOW_START = 2000000000, FIRST_TURNS = 2, FEWEST_TO_ROAM = 13 };
enum { FEWEST_TO_DIVE = 100 };

/* In the bounder's work, for each unit of their own: with a point, and while there is none. */
static const double roaming_price = 8, seeking_price = 0.5, fitting_price = 2;

/* Shares of the way from an undefined point to one inside. The shortest loses least if it works. */
static const double steps_inward[] = {1e-13, 1e-11, 1e-9, 1e-6, 1e-3};

bool heuristics_init(heuristics *finder, incumbent *best) {
    size_t width = (size_t)best->goal->m->width;
    *finder = (heuristics){.best = best,
                           .point = calloc(4 * width + 1, sizeof(double)),
                           .descents.share = KEEN_SHARE,
                           .completions.share = KEEN_SHARE};
    if (!finder->point)
        return false;
    if (local_prefers_annealing(best->goal->m))
        finder->descents.share = IDLE_SHARE;
    else if (best->goal->m->integer_count > 0)
        finder->descents.share = finder->completions.share = (int64_t)2 * KEEN_SHARE;
    finder->trial = finder->point + width;
    finder->scratch = finder->trial + width;
    finder->relaxed = finder->scratch + width;
    return true;
}

void heuristics_free(heuristics *finder) {
    if (finder->local)
        local_free(finder->local);
    convex_diver_free(finder->diver);
    fitter_free(finder->fits);
    free(finder->point);
}

bool heuristics_judge(heuristics *finder, const double *x) {
    const search_goal *goal = finder->best->goal;
    return incumbent_improve(finder->best, x, goal->judge(goal, x, finder->scratch));
}

static const double *completed(heuristics *finder, const model *m, const double *x) {
    if (m->width == m->n)
        return x;
    memcpy(finder->scratch, x, (size_t)m->n * sizeof *x);
    model_complete_point(m, finder->scratch);
    return finder->scratch;
}

/* The value alone costs a third as much as its error does. */
static bool is_plainly_worse(const heuristics *finder, const double *point) {
    double best = finder->best->value, margin = 1e3 * finder->usual_error + 1e-5 * fabs(best);
    return finder->usual_error > 0 &&
           ratio_sum_at(&finder->best->goal->m->objective, point) > best + margin;
}

bool heuristics_try(heuristics *finder, const double *x) {
    const model *m = finder->best->goal->m;
    const double *point = completed(finder, m, x);
    if (is_plainly_worse(finder, point))
        return false;
    appraisal guess = appraise_objective(m, point);
    finder->usual_error = guess.error;
    return !(guess.value - guess.error >= finder->best->value) && heuristics_judge(finder, x);
}

/* Towards the incumbent, which keeps the linear rows, and failing that the box's centre. */
static bool step_inward(heuristics *finder, const double *x) {
    const model *m = finder->best->domain;
    const double *inside = finder->point;
    for (bool to_centre = !incumbent_copy_point(finder->best, finder->point);; to_centre = true) {
        for (int j = 0; j < m->n && to_centre; j++)
            finder->point[j] = (m->lower[j] + m->upper[j]) / 2;
        for (size_t k = 0; k < sizeof steps_inward / sizeof *steps_inward; k++) {
            if (monitor_poll(finder->best->goal->watch))
                return false;
            for (int j = 0; j < m->n; j++)
                finder->trial[j] =
                    m->integer[j] ? x[j] : x[j] + steps_inward[k] * (inside[j] - x[j]);
            if (heuristics_try(finder, finder->trial))
                return true;
        }
        if (to_centre)
            return false;
    }
}

/* The paper's method has no local solver. */
static bool has_local_solver(heuristics *finder) {
    const search_goal *goal = finder->best->goal;
    if (!plan_steps(goal->method).seeks_points || finder->best->value <= goal->enough)
        return false;
    if (!finder->local)
        finder->local = local_create(goal->m, monitor_interrupt(goal->watch));
    return finder->local != NULL;
}

/* From finder->point. Returns the work that it took. */
static int64_t descend(heuristics *finder) {
    if (!has_local_solver(finder))
        return 0;
    int64_t work = local_work(finder->local);
    if (local_solve(finder->local, finder->point))
        heuristics_try(finder, finder->point);
    return local_work(finder->local) - work;
}

static void anneal(heuristics *finder) {
    if (!has_local_solver(finder))
        return;
    int64_t work = local_work(finder->local);
    double cutoff = incumbent_cutoff(finder->best);
    const double *best = incumbent_copy_point(finder->best, finder->trial) ? finder->trial : NULL;
    double target = isfinite(cutoff) ? cutoff - 1e-4 * fabs(cutoff) : cutoff;
    if (local_seek(finder->local, ANNEALING_TURN, best, target, finder->point))
        heuristics_try(finder, finder->point);
    allowance_charge(&finder->annealing, local_work(finder->local) - work + FREE_WORK,
                     isfinite(cutoff) ? roaming_price : seeking_price,
                     finder->best->value < cutoff);
}

/* Descends from the incumbent with some of its variables drawn anew. */
static void leap(heuristics *finder) {
    const model *m = finder->best->goal->m;
    double cutoff = incumbent_cutoff(finder->best);
    double chance = pow(2.0 / m->n, random_between(&finder->seed, 0, 1));
    bool known = incumbent_copy_point(finder->best, finder->point);
    for (int j = 0; j < m->n; j++)
        if (!known || random_between(&finder->seed, 0, 1) < chance)
            finder->point[j] = random_between(&finder->seed, m->lower[j], m->upper[j]);
    int64_t work = descend(finder);
    allowance_charge(&finder->leaping, work + FREE_WORK, roaming_price,
                     finder->best->value < cutoff);
}

static bool has_diver(heuristics *finder) {
    const model *m = finder->best->domain;
    if (!finder->has_tried_diver && m->integer_count > 0 &&
        plan_steps(finder->best->goal->method).seeks_points &&
        m->n - m->integer_count >= FEWEST_TO_DIVE)
        finder->diver = convex_diver_create(m, monitor_interrupt(finder->best->goal->watch));
    finder->has_tried_diver = true;
    return finder->diver != NULL;
}

static void dive(heuristics *finder) {
    double before = finder->best->value;
    int64_t work = FREE_WORK;
    /* Each level has new heuristics, which should not repeat the last one's dives. */
    double best = finder->best->goal->watch->best.value;
    uint64_t seed = (uint64_t)(finder->diving.charged + lesser(1e12 * fabs(best), 1e18));
    if (convex_dive(finder->diver, seed, finder->point, &work))
        heuristics_judge(finder, finder->point);
    allowance_charge(&finder->diving, work, roaming_price, finder->best->value < before);
}

static bool has_fitter(heuristics *finder) {
    const search_goal *goal = finder->best->goal;
    const model *m = finder->best->domain;
    if (!finder->has_tried_fits && m->integer_count == 0 && plan_steps(goal->method).seeks_points)
        finder->fits = fitter_create(m, random_bits(&finder->seed), monitor_interrupt(goal->watch));
    finder->has_tried_fits = true;
    return finder->fits != NULL;
}

/* The local solver answers for the constraints. */
static void fit(heuristics *finder) {
    double cutoff = incumbent_cutoff(finder->best);
    int64_t work = 0;
    if (fitter_try(finder->fits, finder->point, &work)) {
        heuristics_try(finder, finder->point);
        work += descend(finder);
    }
    allowance_charge(&finder->fitting, work + FREE_WORK, fitting_price,
                     finder->best->value < cutoff);
}

void heuristics_try_start(heuristics *finder) {
    const search_goal *goal = finder->best->goal;
    const model *m = goal->m;
    if (!goal->start)
        return;
    for (int j = 0; j < m->n; j++)
        finder->point[j] = isnan(goal->start[j]) ? (m->lower[j] + m->upper[j]) / 2
                                                 : clamp(goal->start[j], m->lower[j], m->upper[j]);
    heuristics_try(finder, finder->point);
}

void heuristics_explore(heuristics *finder) {
    const search_goal *goal = finder->best->goal;
    const model *m = goal->m;
    heuristics_try_start(finder);
    /* Near a sum of zero, the fitter gets many more digits than the local solver. */
    if (goal->start && goal->watch->strict_until > 0 && has_fitter(finder)) {
        fitter_suggest(finder->fits, finder->point);
        fit(finder);
    }
    if (goal->start)
        finder->descents.work += descend(finder);
    uint64_t seed = 1;
    for (int start = 0; start < STARTS_WITHOUT_A_POINT && !monitor_poll(goal->watch); start++) {
        for (int j = 0; j < m->n; j++)
            finder->point[j] = start == 0 ? (m->lower[j] + m->upper[j]) / 2
                                          : random_between(&seed, m->lower[j], m->upper[j]);
        finder->descents.work += descend(finder);
        if (finder->best->value < HUGE_VAL)
            break;
    }
    for (int turn = 0; turn < FIRST_TURNS && m->integer_count > 0 && m->n >= FEWEST_TO_ROAM &&
                       finder->best->value == HUGE_VAL && !monitor_poll(goal->watch);
         turn++)
        anneal(finder);
}

void heuristics_polish(heuristics *finder) {
    if (incumbent_copy_point(finder->best, finder->point))
        finder->descents.work += descend(finder);
}

static bool has_whole_integers(const model *m, const double *x) {
    for (int j = 0; j < m->n; j++)
        if (m->integer[j] && fabs(x[j] - round(x[j])) > 1e-6)
            return false;
    return m->integer_count > 0;
}

static void descend_if_due(heuristics *finder, const double *x, bool progress, bool is_exact,
                           int64_t bounder_work) {
    const model *m = finder->best->goal->m;
    bool is_whole = has_whole_integers(m, x);
    is_exact &= is_whole || m->integer_count == 0;
    descent_account *account = is_whole || is_exact ? &finder->completions : &finder->descents;
    double cutoff = incumbent_cutoff(finder->best);
    if (!progress && account->work > FREE_WORK + bounder_work / account->share)
        return;
    memcpy(finder->point, x, (size_t)m->n * sizeof *x);
    int64_t work = descend(finder);
    /* Mending such a point closes its node, which no split could. */
    account->work += is_exact && finder->best->value < cutoff ? 0 : work;
    if (finder->best->value < cutoff || (cutoff == HUGE_VAL && m->integer_count == 0))
        account->share = KEEN_SHARE;
    else if (account->share < IDLE_SHARE)
        account->share += m->integer_count == 0 ? account->share / 4 : 1;
}

/* Where descents already do well, the others seldom shorten a proof, so they start slowly. */
static void roam(heuristics *finder, int64_t bounder_work) {
    const search_goal *goal = finder->best->goal;
    const model *m = goal->m;
    if (m->n < FEWEST_TO_ROAM || !has_local_solver(finder))
        return;
    bool needed = local_prefers_annealing(m) || finder->best->value == HUGE_VAL;
    int64_t slowed =
        bounder_work < SLOW_START ? bounder_work / 8 : bounder_work - SLOW_START / 8 * 7;
    if (allowance_is_open(&finder->diving, bounder_work) && has_diver(finder))
        dive(finder);
    while (m->integer_count > 0 &&
           allowance_is_open(&finder->annealing, needed ? bounder_work : slowed) &&
           !monitor_poll(goal->watch) && finder->best->value > goal->enough)
        anneal(finder);
    while (!local_prefers_annealing(m) && allowance_is_open(&finder->leaping, slowed) &&
           !monitor_poll(goal->watch))
        leap(finder);
}

void heuristics_offer(heuristics *finder, const double *x, bool is_exact, int64_t bounder_work) {
    double cutoff = incumbent_cutoff(finder->best);
    const model *domain = finder->best->domain;
    bool better = heuristics_try(finder, x);
    memcpy(finder->relaxed, x, (size_t)finder->best->goal->m->n * sizeof *x);
    if (!better && may_be_undefined(domain) &&
        is_undefined_at(domain, completed(finder, domain, x)) && step_inward(finder, x)) {
        better = true;
        x = finder->trial;
    }
    descend_if_due(finder, x, better && finder->best->value < cutoff, is_exact && !better,
                   bounder_work);
    roam(finder, bounder_work);
    while (allowance_is_open(&finder->fitting, bounder_work) && has_fitter(finder) &&
           !monitor_poll(finder->best->goal->watch))
        fit(finder);
}
