/* All that matters of x is its outputs y, and in a region's relaxation they fill a convex set.
 * Minimising a weighted sum of them gives a plane of that set and a point of it. A small LP over
 * the planes bounds the node. What keeps its point below the cutoff says what to do next:
 *
 *     it is far from the known points         sample the weights that part it from them
 *     the nearest of those are in doubt       sharpen one
 *     its ratios are below N / D              split a denominator or a ratio
 *     none of these: the relaxation is weak   split a variable */
#include "bound/semidefinite/visit.h"

#include "presolve/domain/propagate.h"
#include "support/vector.h"

enum { ROW_PASSES = 3, MOST_ROUNDS = 60 };

/* Of what a sample is to explain: the doubt that it may have. */
static const double accuracy_share = 0.15;
/* Of the gap: a weakness that no more samples are spent on. */
static const double plain_weakness = 0.45;
/* Narrowing is repeated while it leaves no more than this share of some range. */
static const double worthy_narrowing = 0.5;
/* Multipliers for weights this many times larger or smaller are a worse start than none. */
static const double start_leeway = 100;

static bool must_stop(void *context) {
    semidefinite_workspace *w = context;
    return interrupted(&w->stop) || (w->visit->make_way && w->visit->make_way(w->visit));
}

static void gather_samples(semidefinite_workspace *w) {
    int first = w->sample_count;
    w->sample_count += sample_store_gather(w->source.store, &w->next_serial, w->b.lower, w->b.upper,
                                           MOST_SAMPLES - first, w->samples + first);
    for (int k = first; k < w->sample_count; k++)
        outcome_lp_add_plane(&w->master, &w->samples[k]);
    w->work += 200 * (int64_t)(w->sample_count - first);
}

static double size_of(const semidefinite_workspace *w, const double *weights) {
    double size = 0;
    for (int k = 0; k < w->master.outputs; k++)
        size += fabs(weights[k] / w->reached.units[k]);
    return size;
}

/* Of those with like weights, the latest is of the smallest region. Null if none will do. */
static const sample *nearest_sample(const semidefinite_workspace *w, const double *weights) {
    const sample *nearest = NULL;
    double least = HUGE_VAL;
    for (const sample *s = w->samples; s != w->samples + w->sample_count; s++) {
        double distance = 0;
        for (int k = 0; k < w->master.outputs; k++)
            distance += pow((s->weights[k] - weights[k]) / w->reached.units[k], 2);
        if (distance <= least) {
            least = distance;
            nearest = s;
        }
    }
    double factor = nearest ? size_of(w, nearest->weights) / size_of(w, weights) : 0;
    return factor < start_leeway && factor > 1 / start_leeway ? nearest : NULL;
}

static bool take_sample(semidefinite_workspace *w, sample_request request) {
    const outcome_lp *o = &w->master;
    if (must_stop(w))
        return false;
    w->b.empty |= !sampler_enter(&w->source, w->b.lower, w->b.upper);
    request.stop = (interrupt){must_stop, w};
    /* A plane above every output that the node allows closes it. */
    for (int k = 0; k < o->outputs; k++) {
        double most =
            k == 0 && o->outputs == 1 ? lesser(w->visit->cutoff, o->upper[0]) : o->upper[k];
        double term = request.weights[k] * (request.weights[k] > 0 ? most : o->lower[k]);
        request.enough += term + 1e-13 * fabs(request.weights[k]) * (o->upper[k] - o->lower[k]);
    }
    if (!sampler_take(&w->source, &request))
        return false;
    for (int side = -1; side <= 1; side++)
        if (sampler_point(&w->source, side, w->x))
            w->visit->offer(w->visit, w->x);
    gather_samples(w);
    return true;
}

/* Measures around the LP's point, in the objective's units over the scale that it returns. */
static double load_hull(semidefinite_workspace *w, double gap) {
    const double *y = w->master.point;
    double scale = gap;
    for (int i = 0; i < w->m->objective.count; i++)
        scale += fabs(ratio_of_outputs(y, i));
    scale = power_of_two_above(scale / 16);
    double units[MOST_HULL_DIMENSIONS] = {1 / scale};
    int trend[MOST_HULL_DIMENSIONS] = {1};
    for (int i = 0; i < w->m->objective.count; i++) {
        units[numerator_output(i)] = 1 / y[denominator_output(i)] / scale;
        units[denominator_output(i)] = denominator_unit(w, i) / scale;
        trend[numerator_output(i)] = 1;
    }
    hull_reset(&w->reached, y, units, trend);
    for (int k = 0; k < w->sample_count; k++)
        if (w->samples[k].has_point) {
            w->members[w->reached.count] = k;
            hull_add(&w->reached, w->samples[k].outputs);
        }
    w->work += 200 * (int64_t)w->reached.count;
    return scale;
}

/* What the gap between the LP's point and the cutoff is made of. */
typedef struct {
    double error;                         /* of the LP's ratios */
    double distance;                      /* of its outputs from the known points, */
    double weights[MOST_HULL_DIMENSIONS]; /* which these part */
    double doubt;                         /* in the nearest mixture of those points, */
    sample *doubtful;                     /* and most of all in this one */
    double weakness;                      /* by which that mixture beats the cutoff */
} diagnosis;

static void weigh_mixture(semidefinite_workspace *w, double target, diagnosis *d) {
    double y[MOST_HULL_DIMENSIONS] = {0}, most = 0;
    for (int k = 0; k < w->reached.count; k++) {
        sample *s = &w->samples[w->members[k]];
        if (!(w->shares[k] > 0))
            continue;
        dense_add(w->master.outputs, w->shares[k], s->outputs, y);
        double doubt = s->is_sharpest ? 0 : w->shares[k] * s->doubt;
        d->doubt += doubt;
        d->doubtful = doubt > most ? s : d->doubtful;
        most = greater(doubt, most);
    }
    d->weakness = target - y[0];
    for (int i = 0; i < w->m->objective.count; i++)
        d->weakness -= ratio_of_outputs(y, i);
    d->weakness = greater(d->weakness, 0);
}

static diagnosis diagnose(semidefinite_workspace *w, double bound, double gap) {
    diagnosis d = {0};
    for (int i = 0; i < w->m->objective.count; i++)
        d.error += ratio_error(w, i);
    double scale = load_hull(w, gap);
    if (w->reached.count > 0) {
        d.distance = scale * hull_separate(&w->reached, w->master.point, d.weights, w->shares);
        for (int k = 0; k < w->master.outputs; k++)
            d.weights[k] *= scale;
        if (!isnan(d.distance))
            weigh_mixture(w, bound + gap, &d);
        return d;
    }
    /* A new region starts from the weights that bound it so far. */
    bool has_prices = dense_size(w->master.outputs, w->master.prices) > 0;
    for (int k = 0; k < w->master.outputs; k++)
        d.weights[k] = has_prices                 ? w->master.prices[k]
                       : is_denominator_output(k) ? 0
                                                  : scale * w->reached.units[k];
    d.distance = greater(gap, d.error);
    return d;
}

/* False unless the samples are what matters most, and another could be taken. */
static bool sample_if_needed(semidefinite_workspace *w, const diagnosis *d, double gap) {
    double others = greater(d->error, d->weakness / 2);
    if (w->reached.count == 0 || d->distance > greater(others, d->doubt))
        return take_sample(
            w, (sample_request){.weights = d->weights,
                                .start = nearest_sample(w, d->weights),
                                .accuracy = accuracy_share * greater(d->distance, gap / 2)});
    if (!d->doubtful || !(d->doubt > others))
        return false;
    d->doubtful->has_point = false;
    return take_sample(
        w, (sample_request){.weights = d->doubtful->weights,
                            .start = d->doubtful,
                            .sharpens_start = true,
                            .accuracy = accuracy_share * lesser(d->doubt, greater(others, gap))});
}

/* The ends of the outputs come first, as all else is measured by them. */
static void sample_ends(semidefinite_workspace *w) {
    const outcome_lp *o = &w->master;
    for (int k = 1; k < o->outputs; k++)
        for (int sign = 1; sign >= (is_denominator_output(k) ? -1 : 1); sign -= 2) {
            double weights[MOST_HULL_DIMENSIONS] = {0};
            double size = !is_denominator_output(k) ? fabs(o->lower[k])
                          : sign > 0                ? o->lower[k]
                                                    : o->upper[k] / 8;
            weights[k] = sign;
            take_sample(w, (sample_request){.weights = weights, .accuracy = accuracy_share * size});
        }
}

static node_verdict raise_bound(semidefinite_workspace *w) {
    node_visit *visit = w->visit;
    int count = w->m->objective.count;
    diagnosis d = {0};
    double seen = 0;
    bool is_tight = count == 0, is_weak = false;
    for (int round = 0; round < MOST_ROUNDS && !is_weak && !must_stop(w); round++) {
        double bound = outcome_lp_solve(&w->master, &w->b, visit->cutoff, w->samples);
        visit->bound = greater(bound, visit->bound);
        if (visit->bound >= visit->cutoff)
            return NODE_BY_LP;
        if (isnan(bound))
            return NODE_AT_PRECISION;
        if (visit->depth == 0 && round == 0 && count > 0) {
            sample_ends(w);
            continue;
        }
        double gap = isfinite(visit->cutoff) ? visit->cutoff - bound : 0.1 * fabs(bound) + 1e-6;
        d = diagnose(w, bound, gap);
        /* What was once seen of the relaxation stays true, wherever the LP's point goes next. */
        if (d.weakness > 2 * d.doubt && count > 0)
            seen = greater(d.weakness, seen);
        is_weak = seen > plain_weakness * gap;
        if (!is_weak && sample_if_needed(w, &d, gap))
            is_tight = count == 0;
        else if (!is_weak && is_tight && !w->b.empty)
            break;
        else
            is_tight = outcome_lp_tighten(&w->master, &w->b, visit->cutoff) > worthy_narrowing;
        if (w->b.empty)
            return NODE_EMPTY;
    }
    /* Where no sample can be had, only a smaller region will help. */
    bool has_samples = w->reached.count > 0 && !isnan(d.distance);
    bool ratios_first = count > 0 && !is_weak && has_samples && d.error >= d.weakness / 2;
    return (ratios_first && split_ratio(w)) || split_variable(w) ? NODE_OPEN : NODE_AT_PRECISION;
}

node_verdict semidefinite_visit(void *workspace, node_visit *visit) {
    semidefinite_workspace *w = workspace;
    w->visit = visit;
    w->b = (box){.lower = visit->lower, .upper = visit->upper, .integer = w->integer};
    w->sample_count = 0;
    w->next_serial = 0;
    visit->used_cutoff = true;
    propagate_model(&w->rows, &w->b, HUGE_VAL, ROW_PASSES);
    if (w->b.empty || !outcome_lp_enter(&w->master, &w->b, visit->cutoff))
        return w->b.empty ? NODE_EMPTY : NODE_AT_PRECISION;
    gather_samples(w);
    return raise_bound(w);
}
