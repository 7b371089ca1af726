/* Where to split a node of the semidefinite bound. */
#include "bound/semidefinite/workspace.h"

#include <string.h>

/* How wide a denominator's range seems beside its ratio's, and what a bound that is not pressed on
 * counts for beside the usual one. */
static const double denominator_bias = 0.6, least_price_share = 0.2;

double ratio_error(const semidefinite_workspace *w, int i) {
    const double *y = w->master.point;
    return greater(ratio_of_outputs(y, i) - y[w->master.outputs + i], 0);
}

/* A ratio that happens to be near zero still depends on its denominator elsewhere in the box. */
double denominator_unit(const semidefinite_workspace *w, int i) {
    const double *y = w->master.point;
    int count = w->m->objective.count;
    double usual = 0;
    for (int other = 0; other < count; other++)
        usual += fabs(ratio_of_outputs(y, other)) / count;
    return greater(fabs(ratio_of_outputs(y, i)), 0.3 * usual + 1e-100) / y[denominator_output(i)];
}

static bool is_wide(const semidefinite_workspace *w, int j) {
    return w->b.upper[j] - w->b.lower[j] > 1e-10 * interval_size(box_side(&w->b, j));
}

bool split_ratio(semidefinite_workspace *w) {
    const model *m = w->m;
    int worst = 0;
    for (int i = 1; i < m->objective.count; i++)
        if (ratio_error(w, i) > ratio_error(w, worst))
            worst = i;
    const double *lower = w->b.lower, *upper = w->b.upper;
    int d = denominator_coordinate(m, worst), r = ratio_coordinate(m, worst);
    bool is_denominator =
        denominator_bias * denominator_unit(w, worst) * (upper[d] - lower[d]) > upper[r] - lower[r];
    int j = is_denominator ? d : r;
    double at =
        w->master.point[is_denominator ? denominator_output(worst) : w->master.outputs + worst];
    if (!is_wide(w, j))
        return false;
    w->visit->split = j;
    w->visit->split_at = (lower[j] + upper[j]) / 4 + clamp(at, lower[j], upper[j]) / 2;
    return true;
}

static void mix_spreads(semidefinite_workspace *w) {
    int n = w->m->n;
    memset(w->mixture, 0, (size_t)n * sizeof *w->mixture);
    for (int k = 0; k < w->reached.count; k++) {
        double share = w->shares[k];
        if (!(share > 0) ||
            !sample_store_spreads(w->source.store, w->samples[w->members[k]].serial, w->spreads))
            continue;
        for (int j = 0; j < n; j++) {
            double radius = (w->b.upper[j] - w->b.lower[j]) / 2 + 1e-100;
            double y = (w->spreads[j].mean - w->b.lower[j]) / radius - 1;
            w->mixture[j].mean += share * y;
            w->mixture[j].variance += share * (y * y + w->spreads[j].variance / (radius * radius));
            w->mixture[j].price += share * w->spreads[j].price;
        }
    }
    for (int j = 0; j < n; j++)
        w->mixture[j].variance =
            greater(w->mixture[j].variance - w->mixture[j].mean * w->mixture[j].mean, 0);
}

/* A range is split at one of a few places, so that other nodes come to the same regions. */
bool split_variable(semidefinite_workspace *w) {
    const model *m = w->m;
    double most = -1, usual_price = 1e-100;
    mix_spreads(w);
    for (int j = 0; j < m->n; j++)
        usual_price += w->mixture[j].price / m->n;
    for (int j = 0; j < m->n; j++) {
        const spread *s = &w->mixture[j];
        double radius = (w->b.upper[j] - w->b.lower[j]) / 2, centre = w->b.lower[j] + radius;
        /* Where nothing varies, the widest range goes first. */
        double width = radius > 0 ? radius / (m->upper[j] - m->lower[j]) : 0;
        double mean = centre + radius * s->mean, variance = s->variance + 1e-9 * width;
        if (m->integer[j] && radius > 0.5)
            variance += pow((mean - round(mean)) / radius, 2);
        double score = variance * (s->price + least_price_share * usual_price);
        if (width > 1e-9 && score > most) {
            most = score;
            w->visit->split = j;
            w->visit->split_at = m->integer[j]
                                     ? clamp(floor(mean), w->b.lower[j], w->b.upper[j] - 1)
                                     : centre + radius * clamp(round(2 * s->mean), -1, 1) / 2;
            w->visit->upper_first = mean > w->visit->split_at;
        }
    }
    return most >= 0;
}
