/* A row g(s) >= 0 gives s[j] g >= 0 and (width[j] - s[j]) g >= 0. Taking any multiples of those
 * from s'Es leaves a form that is no greater, and whose terms among the variables inside are then
 * bounded one by one, by McCormick's planes. Where the rows bind, most of the form cancels. A small
 * LP over the products s[j] s[k] finds the multiples that lose least at the point (Sherali and
 * Adams's first level); its answer need not be exact. */
#include "bound/lifted/interior.h"

#include "lp/lp.h"
#include "support/vector.h"

#include <string.h>

enum { MOST_PRODUCTS = MOST_INTERIOR * (MOST_INTERIOR + 1) / 2 };

/* As looseness: of a row that is no help, and what every row is taken to have besides. The second
 * keeps the multiples small, and with them the cut's loss away from the point. */
static const double too_loose = 0.25, assumed_looseness = 0.004;

void interior_init(interior *in, int dense_count, arena *memory) {
    *in = (interior){.rows = ARENA_NEW(memory, double, (MOST_INTERIOR * dense_count)),
                     .slopes = ARENA_NEW(memory, double, dense_count)};
    for (int r = 0; r <= MOST_FACETS; r++)
        in->facets[r].slopes = ARENA_NEW(memory, double, dense_count);
}

/* From side - direction * row >= 0, with the columns that are not dense at their best ends. */
static void read_facet(const interior *in, const graph *g, const box *b, const corner_view *view,
                       const affine *row, double direction, double side, facet *own) {
    memset(own->slopes, 0, (size_t)g->dense_count * sizeof(double));
    double level = side - direction * row->constant, size = fabs(side) + fabs(row->constant);
    for (int e = 0; e < row->count; e++) {
        int j = row->index[e], k = dense_place(g, j);
        double slope = -direction * row->value[e];
        double at = k >= 0 ? view->corner[k] : slope > 0 ? b->upper[j] : b->lower[j];
        level += slope * at;
        size += fabs(slope) * (fabs(at) + (k >= 0 ? view->width[k] : 0));
        if (k >= 0)
            own->slopes[k] = slope * view->sign[k];
    }
    own->size = size;
    own->slack = own->level = level + rounding_share(row->count + 8) * size;
    double room = 0;
    for (int a = 0; a < in->count; a++) {
        int k = in->variable[a];
        own->slack += own->slopes[k] * view->offset[k];
        room += fabs(own->slopes[k]) * view->width[k];
    }
    own->looseness = greater(own->slack, 0) / room;
    own->slack = greater(own->slack, 0) + assumed_looseness * room;
}

/* The facet that was read last takes its place among the tightest. */
static void rank_last_facet(interior *in) {
    int r = in->facet_count;
    if (!(in->facets[r].looseness < too_loose && isfinite(in->facets[r].size)))
        return;
    for (; r > 0 && in->facets[r].looseness < in->facets[r - 1].looseness; r--) {
        facet looser = in->facets[r - 1];
        in->facets[r - 1] = in->facets[r];
        in->facets[r] = looser;
    }
    in->facet_count += in->facet_count < MOST_FACETS;
}

bool interior_aim(interior *in, const graph *g, const box *b, const corner_view *view) {
    in->count = in->facet_count = 0;
    for (int k = 0; k < g->dense_count; k++) {
        if (!view->inside[k])
            continue;
        if (in->count == MOST_INTERIOR)
            return false;
        in->variable[in->count++] = k;
    }
    for (int i = 0; i < g->row_count && in->count > 1; i++) {
        const linear_row *row = &g->rows[i];
        for (int direction = -1; direction <= 1; direction += 2) {
            double side = direction > 0 ? row->upper : -row->lower;
            if (side == HUGE_VAL || row->f.count < in->count)
                continue;
            read_facet(in, g, b, view, &row->f, direction, side, &in->facets[in->facet_count]);
            rank_last_facet(in);
            in->work += 10 * row->f.count + g->dense_count;
        }
    }
    return in->count > 1;
}

static int product_of(int a, int b) {
    return a > b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a;
}

static void load_products(const interior *in, int n, const corner_view *view, const double *matrix,
                          int side, lp *program) {
    double lower[MOST_PRODUCTS], upper[MOST_PRODUCTS], cost[MOST_PRODUCTS];
    int index[MOST_PRODUCTS], count = 0;
    for (int a = 0; a < in->count; a++)
        for (int b = 0; b <= a; b++, count++) {
            int j = in->variable[a], k = in->variable[b];
            double first = view->offset[j] / view->width[j],
                   second = view->offset[k] / view->width[k];
            index[count] = count;
            lower[count] = a == b ? first * first : 0;
            upper[count] = lesser(first, second);
            cost[count] = (a == b ? side : 2 * side) * view->sign[j] * view->sign[k] *
                          matrix[j * n + k] * view->width[j] * view->width[k];
        }
    lp_set_bounds(program, lower, upper);
    lp_set_objective(program, count, index, cost);
}

/* Each s is in units of its width here. */
static void load_facets(const interior *in, const corner_view *view, lp *program) {
    int index[MOST_INTERIOR];
    double value[MOST_INTERIOR];
    for (int a = 0; a < in->count; a++)
        for (int r = 0; r < in->facet_count; r++) {
            const facet *own = &in->facets[r];
            double share = view->offset[in->variable[a]] / view->width[in->variable[a]], middle = 0;
            for (int b = 0; b < in->count; b++) {
                int k = in->variable[b];
                index[b] = product_of(a, b);
                value[b] = own->slopes[k] * view->width[k];
                middle += share * own->slopes[k] * view->offset[k];
            }
            lp_set_row(program, a * in->facet_count + r, in->count, index, value,
                       middle - share * own->slack, middle + (1 - share) * own->slack);
        }
}

/* Takes the products of one variable inside with the facets out of its row of the form in s. */
static void subtract_facets(interior *in, int n, const corner_view *view, int j,
                            const double *multipliers, double *row) {
    for (int r = 0; r < in->facet_count; r++) {
        const facet *own = &in->facets[r];
        double multiple = multipliers[r] / view->width[j];
        if (multiple == 0)
            continue;
        vector_add(n, -multiple, own->slopes, row);
        in->slopes[j] -= multiple * own->level;
        if (multiple < 0) {
            vector_add(n, multiple * view->width[j], own->slopes, in->slopes);
            in->constant += multiple * view->width[j] * own->level;
        }
        in->size += fabs(multiple) * (fabs(view->corner[j]) + view->width[j]) * own->size;
    }
}

/* Adds the plane below weight * s[j] * s[k] that is highest at the point. */
static void bound_term(interior *in, const corner_view *view, int j, int k, double weight) {
    if (weight < 0) {
        bool by_first = view->offset[j] * view->width[k] < view->offset[k] * view->width[j];
        in->slopes[by_first ? j : k] += weight * view->width[by_first ? k : j];
    } else if (j == k) {
        in->slopes[j] += 2 * weight * view->offset[j];
        in->constant -= weight * view->offset[j] * view->offset[j];
    }
}

static void use_multipliers(interior *in, int n, const corner_view *view, const double *matrix,
                            int side, const double *multipliers) {
    memset(in->slopes, 0, (size_t)n * sizeof(double));
    in->constant = in->size = 0;
    for (int a = 0; a < in->count; a++) {
        int j = in->variable[a];
        double *row = in->rows + a * n;
        for (int k = 0; k < n; k++)
            row[k] = (view->inside[k] ? side : 2 * side) * view->sign[j] * view->sign[k] *
                     matrix[j * n + k];
        subtract_facets(in, n, view, j, multipliers + a * in->facet_count, row);
        for (int b = 0; b <= a; b++) {
            int k = in->variable[b];
            bound_term(in, view, j, k, a == b ? row[k] : row[k] + in->rows[b * n + j]);
        }
    }
    for (int a = 0; a < in->count; a++)
        for (int k = 0; k < n; k++)
            in->rows[a * n + k] *= side * view->sign[in->variable[a]] * view->sign[k] / 2;
    in->work += (int64_t)in->count * n * (in->facet_count + 4);
}

bool interior_bound(interior *in, int n, const corner_view *view, const double *matrix, int side) {
    lp *program = lp_create(in->count * in->facet_count + 1, product_of(in->count, 0), NULL,
                            LP_DENSE, (interrupt){0});
    if (!program)
        return false;
    load_products(in, n, view, matrix, side, program);
    load_facets(in, view, program);
    const lp_solution *solution = lp_solve(program, HUGE_VAL);
    bool solved = solution->status == LP_OPTIMAL;
    if (solved)
        use_multipliers(in, n, view, matrix, side, solution->multipliers);
    in->work += lp_work(program);
    lp_free(program);
    return solved;
}
