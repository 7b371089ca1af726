/* For a concave g, any t >= 0 and binary z,
 *
 *     g(b + a.z) <= g(b + t) - s t + the sum of phi(a[j]) z[j],    s = g'(b + t)
 *
 * where phi(a) = s a if a <= t, and otherwise g(b + a) - g(b + t) + s t. With no large a chosen,
 * this is the tangent at t. The first large one is counted exactly, and what any further site adds
 * to a load of at least t is no more than its phi. At a fractional z the cut is lowest where the
 * sum of min(a[j], t) z[j] equals t. */
#include "bound/location/cut.h"

#include <string.h>

enum { MOST_NEWTON_STEPS = 8, WORK_OF_A_CURVE = 60 };

/* Sites that the point uses less than this hardly move the best t. */
static const double least_share = 0.003;

bool site_cutter_init(site_cutter *c, const concave_gains *k, arena *memory) {
    *c = (site_cutter){.k = k,
                       .free_sites = ARENA_NEW(memory, int, k->site_count),
                       .base = ARENA_NEW(memory, double, k->strip_count *STRIP),
                       .support = ARENA_NEW(memory, int, k->site_count),
                       .share = ARENA_NEW(memory, double, k->site_count),
                       .totals = ARENA_NEW(memory, double, (k->site_count + 1) * STRIP),
                       .slope = ARENA_NEW(memory, double, k->site_count)};
    return !memory->failed;
}

void site_cutter_enter(site_cutter *c, const double *lower, const double *upper) {
    const concave_gains *k = c->k;
    memset(c->base, 0, (size_t)k->strip_count * STRIP * sizeof(double));
    c->free_count = 0;
    for (int s = 0; s < k->site_count; s++) {
        int j = k->sites[s].variable;
        if (lower[j] < upper[j]) {
            c->free_sites[c->free_count++] = s;
        } else if (lower[j] != k->sites[s].origin) {
            for (int strip = 0; strip < k->strip_count; strip++)
                for (int i = 0; i < STRIP; i++)
                    c->base[strip * STRIP + i] += strip_appeal(k, strip, s)[i];
            c->work += k->strip_count * STRIP;
        }
    }
}

void site_cutter_aim(site_cutter *c, const double *x) {
    c->support_count = 0;
    for (int f = 0; f < c->free_count; f++) {
        const site *s = &c->k->sites[c->free_sites[f]];
        double z = s->sign * (x[s->variable] - s->origin);
        if (z > least_share) {
            c->support[c->support_count] = c->free_sites[f];
            c->share[c->support_count++] = z;
        }
    }
}

/* Newton's method from above. Any t that it leaves gives a true cut. */
VECTORISED static void find_levels(site_cutter *c, int strip, double *restrict t) {
    for (int i = 0; i < STRIP; i++)
        t[i] = DBL_MAX;
    for (int step = 0, moving = 1; step < MOST_NEWTON_STEPS && moving; step++) {
        double small[STRIP] = {0}, room[STRIP] = {0};
        for (int e = 0; e < c->support_count; e++) {
            const double *restrict a = strip_appeal(c->k, strip, c->support[e]), z = c->share[e];
#pragma omp simd
            for (int i = 0; i < STRIP; i++) {
                small[i] += a[i] <= t[i] ? a[i] * z : 0;
                room[i] -= a[i] <= t[i] ? 0 : z;
            }
        }
        moving = 0;
#pragma omp simd reduction(| : moving)
        for (int i = 0; i < STRIP; i++) {
            double next = lesser(small[i] / greater(1 + room[i], 1e-6), t[i]);
            moving |= next < 0.99 * t[i];
            t[i] = next;
        }
        c->work += c->support_count * STRIP;
    }
}

/* For g(u) = u / (1 + u), written so that every term is positive and its error relative. */
VECTORISED static void add_shares(site_cutter *c, int strip, const double *restrict t) {
    const double *restrict base = c->base + strip * STRIP;
    const double *restrict weight = c->k->weight + strip * STRIP;
    double *restrict totals = c->totals, bottom[STRIP], outer[STRIP], inner[STRIP];
#pragma omp simd
    for (int i = 0; i < STRIP; i++) {
        bottom[i] = 1 + base[i];
        double reciprocal = 1 / (bottom[i] + t[i]), part = t[i] * reciprocal;
        outer[i] = weight[i] * reciprocal;
        inner[i] = outer[i] * reciprocal;
        totals[c->free_count * STRIP + i] += weight[i] * (base[i] + part * part) / bottom[i];
    }
    for (int f = 0; f < c->free_count; f++) {
        const double *restrict a = strip_appeal(c->k, strip, c->free_sites[f]);
#pragma omp simd
        for (int i = 0; i < STRIP; i++) {
            double within = lesser(a[i], t[i]);
            totals[f * STRIP + i] +=
                within * inner[i] + outer[i] * (a[i] - within) / (bottom[i] + a[i]);
        }
    }
    c->work += 2 * c->free_count * STRIP;
}

/* Adds only what is not negative to the totals, and the gain at its lowest to `rest`. */
static void add_curve(site_cutter *c, int strip, int place, double t, interval_sum *rest) {
    const concave_gains *k = c->k;
    const gain_curve *curve = &k->curves[strip * STRIP + place];
    double weight = k->weight[strip * STRIP + place];
    double base = c->base[strip * STRIP + place] * (1 + rounding_share(k->site_count));
    interval at = interval_outward(base + t, base + t);
    interval value = curve_enclose(curve, weight, 0, at);
    interval slope = t > 0 ? curve_enclose(curve, weight, 1, at) : (interval){0, 0};
    interval rise = interval_scale(slope, t);
    interval_add(rest, value);
    interval_add(rest, (interval){-rise.upper, -rise.lower});
    for (int f = 0; f < c->free_count; f++) {
        double a = strip_appeal(k, strip, c->free_sites[f])[place], phi = a * slope.upper;
        if (a > t) {
            double there =
                curve_enclose(curve, weight, 0, interval_outward(base + a, base + a)).upper;
            phi = greater(there - value.lower, 0) + rise.upper;
            c->work += WORK_OF_A_CURVE;
        }
        c->totals[f * STRIP + place] += phi;
    }
    c->work += c->free_count + 2 * WORK_OF_A_CURVE;
}

static double total_of(const site_cutter *c, int f) {
    double total = 0;
    for (int i = 0; i < STRIP; i++)
        total += c->totals[f * STRIP + i];
    return total;
}

void site_cutter_cut(site_cutter *c, const customer_group *group) {
    const concave_gains *k = c->k;
    memset(c->totals, 0, (size_t)(c->free_count + 1) * STRIP * sizeof(double));
    interval_sum rest = {0};
    for (int strip = group->first_strip; strip < group->end_strip; strip++) {
        double t[STRIP];
        find_levels(c, strip, t);
        if (!group->curved)
            add_shares(c, strip, t);
        for (int i = 0; i < STRIP && group->curved; i++)
            if (k->weight[strip * STRIP + i] != 0)
                add_curve(c, strip, i, t[i], &rest);
    }
    /* A share's base may be short by the rounding of its sum, and its gain by no larger a part. */
    double margin = 1 + rounding_share(k->site_count + group->end_strip - group->first_strip + 32);
    for (int f = 0; f < c->free_count; f++)
        c->slope[f] = margin * total_of(c, f);
    c->constant = group->curved ? interval_total(&rest).upper : margin * total_of(c, c->free_count);
}
