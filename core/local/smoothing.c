/* Rounding off kinks and edges.
 *
 * max(a) is the largest p.a over the simplex. Taking softness/2 |p - q|^2 from that makes it
 * smooth, and changes nothing where the best p is q. Each stage takes the last one's p as its q,
 * which is the method of multipliers: it ends on the kink without the softness having to reach
 * zero.
 *
 * Within a margin of its domain's edge a function is replaced by its Taylor parabola, and beyond
 * the edge by a line. So slopes stay finite, and a start outside the domain can find its way in.
 */
#include "local/smoothing.h"

#include "support/random.h"
#include "support/vector.h"

static const double first_softness = 1e-2, negligible = 1e-12;
enum { LAST_MARGIN_STAGE = 6, SAMPLES = 4 };

/* ---- Kinks ---- */

static double softness_of(const smoothed_link *own, int stage) {
    return first_softness * own->scale * pow(0.1, stage > 0 ? stage - 1 : 0);
}

static void smooth_abs(chain_link *link, smoothed_link *own, double softness) {
    double u = link->arguments[0].value, q = own->favoured[0], p = clamp(q + u / softness, -1, 1);
    link->value = p * u - softness / 2 * (p - q) * (p - q);
    link->slopes[0] = p;
    link->bend = fabs(p) < 1 ? 1 / softness : 0;
    own->distorted = fabs(u) - link->value > negligible * own->scale;
}

/* Onto the simplex, by Michelot's method. Returns how many entries stay positive. */
static int project(int count, double *p) {
    double level = -HUGE_VAL;
    int kept = 0;
    for (int before = -1, round = 0; kept != before && round <= count; round++) {
        double sum = -1;
        before = kept;
        kept = 0;
        for (int i = 0; i < count; i++)
            if (p[i] > level) {
                sum += p[i];
                kept++;
            }
        level = sum / kept;
    }
    for (int i = 0; i < count; i++)
        p[i] = greater(p[i] - level, 0);
    return kept;
}

static void smooth_extreme(chain_link *link, smoothed_link *own, double softness) {
    link_evaluate(link);
    double sign = link->function.kind == RATIOD_MAX ? 1 : -1;
    double extreme = link->value, *p = link->slopes, loss = 0;
    for (int i = 0; i < link->count; i++)
        p[i] = own->favoured[i] - fabs(extreme - link->arguments[i].value) / softness;
    link->bend = project(link->count, p) > 1 ? sign / softness : 0;
    for (int i = 0; i < link->count; i++)
        loss += p[i] * fabs(extreme - link->arguments[i].value) +
                softness / 2 * (p[i] - own->favoured[i]) * (p[i] - own->favoured[i]);
    link->value -= sign * loss;
    own->distorted = loss > negligible * own->scale;
}

static void follow_piece(chain_link *link, int piece) {
    bool is_abs = link->function.kind == RATIOD_ABS;
    int argument = is_abs ? 0 : piece;
    dense_clear(link->count, link->slopes);
    link->slopes[argument] = is_abs && piece == 1 ? -1 : 1;
    link->value = link->slopes[argument] * link->arguments[argument].value;
    link->bend = 0;
}

/* ---- Edges ---- */

static void smooth_edge(chain_link *link, smoothed_link *own, int stage) {
    static const double margins[LAST_MARGIN_STAGE + 1] = {1e-4,  1e-8,  1e-12, 1e-16,
                                                          1e-20, 1e-24, 1e-28};
    bool last = stage == EXACT_STAGE || stage >= LAST_MARGIN_STAGE;
    double u = link->arguments[0].value;
    double margin = own->scale * margins[last ? LAST_MARGIN_STAGE : stage];
    link_evaluate_at(link, greater(u, margin));
    if (u >= margin)
        return;
    if (stage == EXACT_STAGE) {
        link->value = unary_value(link->function, u);
        return;
    }
    double step = greater(u, 0) - margin;
    link->value += step * (link->slopes[0] + step * link->bend / 2);
    link->slopes[0] += step * link->bend;
    if (u < 0) {
        link->value += u * link->slopes[0];
        link->bend = 0;
    }
    own->distorted = !last;
}

/* ---- Stages ---- */

static void evaluate_link(void *context, int k) {
    smoothing *s = context;
    chain_link *link = &s->definitions->links[k];
    smoothed_link *own = &s->links[k];
    own->distorted = false;
    if (own->kind == LINK_EDGED)
        smooth_edge(link, own, s->stage);
    else if (own->kind == LINK_HELD)
        follow_piece(link, own->piece);
    else if (own->kind == LINK_SMOOTH || s->stage == EXACT_STAGE)
        link_evaluate(link);
    else if (link->function.kind == RATIOD_ABS)
        smooth_abs(link, own, softness_of(own, s->stage));
    else
        smooth_extreme(link, own, softness_of(own, s->stage));
}

void smoothing_set_stage(smoothing *s, int stage) {
    const chain_link *links = s->definitions->links;
    s->stage = stage;
    for (int k = 0; k < s->definitions->count; k++)
        dense_copy(links[k].count, links[k].slopes, s->links[k].favoured);
}

bool smoothing_distorts(const smoothing *s) {
    for (int k = 0; k < s->definitions->count; k++)
        if (s->links[k].distorted)
            return true;
    return false;
}

static void draw_point(const model *m, uint64_t *seed, sparse_point *point) {
    for (int j = 0; j < m->n; j++) {
        double nearest = clamp(0, m->lower[j], m->upper[j]), reach = 2 + fabs(nearest);
        point->x[j] = random_between(seed, greater(m->lower[j], nearest - reach),
                                     lesser(m->upper[j], nearest + reach));
    }
    sparse_point_index(point, m->n);
}

/* Each link's scale is the geometric mean, over a few points, of its arguments' mean size. */
static void find_scales(smoothing *s, const model *m, arena *memory) {
    chain *definitions = s->definitions;
    sparse_point point = {.x = ARENA_NEW(memory, double, m->width),
                          .support = ARENA_NEW(memory, int, m->width)};
    double *logs = ARENA_NEW(memory, double, definitions->count);
    if (memory->failed)
        return;
    uint64_t seed = 1;
    smoothing_set_stage(s, 0);
    for (int sample = 0; sample < SAMPLES; sample++) {
        draw_point(m, &seed, &point);
        chain_evaluate(definitions, &point);
        for (int k = 0; k < definitions->count; k++) {
            double size = 0;
            for (int i = 0; i < definitions->links[k].count; i++)
                size +=
                    fabs(definitions->links[k].arguments[i].value) / definitions->links[k].count;
            logs[k] += isnormal(size) ? log(size) / SAMPLES : 0;
        }
    }
    for (int k = 0; k < definitions->count; k++)
        s->links[k].scale = exp(logs[k]);
    smoothing_set_stage(s, EXACT_STAGE);
}

static link_kind kind_of(unary f) {
    if (!function_is_unary(f.kind) || f.kind == RATIOD_ABS)
        return LINK_KINKED;
    return unary_needs_nonnegative(f) ? LINK_EDGED : LINK_SMOOTH;
}

void smoothing_init(smoothing *s, chain *definitions, const model *m, arena *memory) {
    *s = (smoothing){.definitions = definitions,
                     .links = ARENA_NEW(memory, smoothed_link, definitions->count),
                     .stage = EXACT_STAGE};
    for (int k = 0; k < definitions->count && !memory->failed; k++) {
        const chain_link *link = &definitions->links[k];
        s->links[k] = (smoothed_link){.kind = kind_of(link->function),
                                      .scale = 1,
                                      .favoured = ARENA_NEW(memory, double, link->count)};
        s->rough |= s->links[k].kind != LINK_SMOOTH;
    }
    if (!s->rough || memory->failed)
        return;
    definitions->stand_in = evaluate_link;
    definitions->context = s;
    find_scales(s, m, memory);
}
