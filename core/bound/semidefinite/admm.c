/* The alternating direction method, on X >= 0 and Z = G X G' >= 0 entry by entry, with A X = b.
 *
 * Coordinates are chosen in which G'G = I and A A' = I. With P the projection on A X = b, the map
 * from X to (G P(X) G', A X) then keeps lengths, so both halves of a step are plain projections.
 * The state is W = Z - multipliers / penalty, and the equations' scaled multipliers u:
 *
 *     X = the semidefinite part of P(G' |W| G) + A'u - cost / penalty
 *     W += G P(X) G' - max(W, 0),    u -= A X - b
 *
 * With triangle inequalities, Z is the nearest point to W that meets those too. Anderson's method
 * speeds the iteration up. */
#include "bound/semidefinite/admm.h"

#include "bound/semidefinite/cells.h"
#include "support/lapack.h"
#include "support/numeric.h"
#include "support/vector.h"

enum { ANDERSON_DEPTH = 8, SWEEPS = 4 };

/* These only affect the speed. */
static const double first_penalty = 3, penalty_share = 0.35, over_relaxation = 1.6;

bool moment_solution_init(moment_solution *s, const moment_program *p, arena *memory) {
    *s = (moment_solution){.cuts = {0, triangle_room(p->l->order),
                                    ARENA_NEW(memory, triangle, triangle_room(p->l->order))},
                           .moments = ARENA_NEW(memory, double, p->l->order * p->l->order),
                           .products = ARENA_NEW(memory, double, p->most_rows * p->most_rows),
                           .weights = ARENA_NEW(memory, double, p->l->equation_count + 1)};
    return !memory->failed;
}

bool admm_init(admm *a, const moment_program *p, interrupt stop, arena *memory) {
    int order = p->l->order, area = order * order, rows = p->most_rows;
    int equations = p->l->equation_count + 1, cells = cell_of(rows, 0);
    *a = (admm){.p = p,
                .stop = stop,
                .equations = equations,
                .basis = ARENA_NEW(memory, double, area),
                .dual_basis = ARENA_NEW(memory, double, area),
                .line = ARENA_NEW(memory, double, 2 * rows + 2),
                .g = ARENA_NEW(memory, double, rows *order),
                .cost = ARENA_NEW(memory, double, area),
                .forms = ARENA_NEW(memory, double, equations *area),
                .sides = ARENA_NEW(memory, double, equations),
                .mixing = ARENA_NEW(memory, double, equations *equations),
                .free_cells = ARENA_NEW(memory, int, cells),
                .state = ARENA_NEW(memory, double, cells + equations),
                .reflection = ARENA_NEW(memory, double, cells),
                .shifted = ARENA_NEW(memory, double, cells),
                .next = ARENA_NEW(memory, double, cells + equations),
                .x = ARENA_NEW(memory, double, area),
                .square = ARENA_NEW(memory, double, area),
                .tall = ARENA_NEW(memory, double, rows *order),
                .wide = ARENA_NEW(memory, double, rows *rows),
                .small = ARENA_NEW(memory, double, equations),
                .values = ARENA_NEW(memory, double, order)};
    return projector_init(&a->cone, order, memory) &&
           anderson_init(&a->mixer, cells + equations, ANDERSON_DEPTH, memory);
}

/* mapped = basis' * form * basis */
static void change_basis(admm *a, const double *form, double *mapped) {
    int k = a->order;
    matrix_product(false, false, k, k, k, form, a->basis, a->square);
    matrix_product(true, false, k, k, k, a->basis, a->square, mapped);
}

static bool choose_basis(admm *a) {
    int k = a->order;
    matrix_product(true, false, k, k, a->rows, a->p->rows, a->p->rows, a->square);
    if (!eigen_decompose(k, a->square, a->values) || !(a->values[0] > 0))
        return false;
    for (int i = 0; i < k; i++)
        for (int j = 0; j < k; j++) {
            a->basis[j * k + i] = a->square[i * k + j] / sqrt(a->values[i]);
            a->dual_basis[j * k + i] = a->square[i * k + j] * sqrt(a->values[i]);
        }
    dense_copy(k * k, a->basis, a->g);
    matrix_product(false, false, a->folded - k, k, k, a->p->rows + 2 * (k - 1) * k, a->basis,
                   a->g + k * k);
    return true;
}

/* By Gram and Schmidt, so that the given forms are mixing * these. One that the others imply is
 * left zero. False if interrupted. */
static bool orthonormalise_equations(admm *a) {
    int k = a->order, area = k * k, count = a->equations;
    dense_clear(count * count, a->mixing);
    dense_clear(area, a->forms);
    dense_add_outer_product(k, 1, a->basis, a->basis, a->forms);
    for (int q = 0; q < count; q++) {
        double *form = a->forms + q * area, *mix = a->mixing + q * count;
        if (interrupted(&a->stop))
            return false;
        if (q > 0)
            change_basis(a, a->p->equations[q - 1].matrix, form);
        double before = sqrt(vector_dot(area, form, form));
        for (int pass = 0; pass < 2; pass++)
            for (int r = 0; r < q; r++) {
                double along = vector_dot(area, form, a->forms + r * area);
                vector_add(area, -along, a->forms + r * area, form);
                mix[r] += along;
            }
        double length = sqrt(vector_dot(area, form, form));
        mix[q] = length > 1e-11 * before ? length : 0;
        double inverse = mix[q] > 0 ? 1 / length : 0;
        for (int c = 0; c < area; c++)
            form[c] *= inverse;
        a->sides[q] = ((q == 0) - short_dot(q, mix, a->sides)) * inverse;
    }
    return true;
}

/* Of the scaled multipliers in the reflection: leaves A G' those G in `small`. */
static void weigh_products(admm *a) {
    int area = a->order * a->order;
    cells_gather(a, a->reflection);
    for (int q = 0; q < a->equations; q++)
        a->small[q] = a->penalty * vector_dot(area, a->forms + q * area, a->square);
}

static void load_state(admm *a, const moment_solution *from) {
    int k = a->order, m = a->rows, count = a->equations;
    matrix_product(false, false, k, k, k, from->moments, a->dual_basis, a->square);
    matrix_product(true, false, k, k, k, a->dual_basis, a->square, a->x);
    cells_scatter(a, a->x, a->state);
    a->free_count = 0;
    for (int i = 0, c = 0; i < m; i++)
        for (int j = 0; j <= i; j++, c++) {
            bool is_free = product_is_equation(a->p, i, j);
            a->reflection[c] = from->products[i * m + j] / a->penalty * (i == j ? 1 : root_two);
            a->state[c] =
                is_free || a->reflection[c] > 0 ? -a->reflection[c] : greater(a->state[c], 0);
            if (is_free)
                a->free_cells[a->free_count++] = c;
        }
    cells_add_cuts(a, -1, a->state);
    cells_add_cuts(a, 1, a->reflection);
    weigh_products(a);
    for (int q = 0; q < count; q++) {
        double weight = a->small[q];
        for (int r = q; r < count; r++)
            weight += a->mixing[r * count + q] * from->weights[r];
        a->state[a->cells + q] = weight / a->penalty;
    }
    anderson_reset(&a->mixer, a->cells + count);
}

bool admm_enter(admm *a) {
    a->order = a->p->order;
    a->rows = a->p->row_count;
    a->cells = cell_of(a->rows, 0);
    a->folded = a->rows - a->order + 2;
    if (a->order < 2 || !choose_basis(a) || !orthonormalise_equations(a))
        return false;
    a->work += (int64_t)a->order * a->order * (a->order * (a->equations + 10) + a->rows);
    return true;
}

void admm_start(admm *a, moment_solution *from) {
    a->cuts = &from->cuts;
    int area = a->order * a->order;
    change_basis(a, a->p->objective.matrix, a->cost);
    a->penalty = from->penalty;
    if (!(a->penalty > 0)) {
        dense_copy(area, a->cost, a->square);
        vector_add(area, -vector_dot(area, a->cost, a->forms), a->forms, a->square);
        a->penalty = first_penalty * sqrt(vector_dot(area, a->square, a->square)) / a->rows;
    }
    if (!(a->penalty > 0))
        a->penalty = 1;
    load_state(a, from);
}

/* That many times Z, less the state: 2 gives the reflection, and 1 the scaled multipliers. An
 * equation's Z is zero. */
VECTORISED static void reflect(admm *a, double times) {
    for (int c = 0; c < a->cells; c++)
        a->reflection[c] = times * greater(a->shifted[c], 0) - a->state[c];
    for (int f = 0; f < a->free_count; f++)
        a->reflection[a->free_cells[f]] = -a->state[a->free_cells[f]];
}

VECTORISED static bool step(admm *a) {
    int k = a->order, area = k * k, m = a->folded;
    const double *u = a->state + a->cells;
    cells_shift(a, SWEEPS);
    reflect(a, 2);
    cells_gather(a, a->reflection);
    double *t = a->x, stride = 1 / a->penalty;
    dense_copy(area, a->square, t);
    for (int q = 0; q < a->equations; q++)
        dense_add(area, a->sides[q] + u[q] - dense_dot(area, a->forms + q * area, t),
                  a->forms + q * area, t);
    dense_add(area, -stride, a->cost, t);
    if (!project_semidefinite(&a->cone, k, t))
        return false;
    dense_copy(area, a->x, a->square);
    for (int q = 0; q < a->equations; q++) {
        double miss = dense_dot(area, a->forms + q * area, a->x) - a->sides[q];
        dense_add(area, -miss, a->forms + q * area, a->square);
        a->next[a->cells + q] = -over_relaxation * miss;
    }
    cells_scatter(a, a->square, a->next);
    /* max(W, 0) is half the sum of W and its reflection. */
    for (int c = 0; c < a->cells; c++)
        a->next[c] = over_relaxation * (a->next[c] - (a->state[c] + a->reflection[c]) / 2);
    a->work += (int64_t)k * (m * (m + k) / 8 + area / 2 + 60 * k) + 8 * a->cells;
    return true;
}

static void read_solution(admm *a, moment_solution *result) {
    int k = a->order, m = a->rows, count = a->equations;
    const double *u = a->state + a->cells;
    reflect(a, 1);
    double gain =
        vector_dot(a->cells, a->reflection, a->next) - short_dot(count, u, a->next + a->cells);
    result->value = vector_dot(k * k, a->cost, a->x) - a->penalty * gain / over_relaxation;

    for (int i = 0; i < m; i++)
        for (int j = 0; j <= i; j++)
            result->products[i * m + j] = result->products[j * m + i] =
                a->penalty *
                (product_is_equation(a->p, i, j) ? -a->shifted[cell_of(i, j)]
                                                 : greater(-a->shifted[cell_of(i, j)], 0)) /
                (i == j ? 1 : root_two);
    weigh_products(a);
    for (int q = count - 1; q >= 0; q--) {
        double weight = a->penalty * a->state[a->cells + q] - a->small[q];
        for (int r = q + 1; r < count; r++)
            weight -= a->mixing[r * count + q] * result->weights[r];
        double pivot = a->mixing[q * count + q];
        result->weights[q] = pivot > 0 ? weight / pivot : 0;
    }
    matrix_product(false, false, k, k, k, a->basis, a->x, a->square);
    matrix_product(false, true, k, k, k, a->square, a->basis, result->moments);
}

/* How far the products lie from those at the box's centre, squared. Needs the multipliers' part in
 * the reflection. */
static double spread_of_products(const admm *a) {
    double sum = 0;
    for (int i = 0, c = 0; i < a->rows; i++)
        for (int j = 0; j <= i; j++, c++) {
            double at_centre = a->p->rows[i * a->order] * a->p->rows[j * a->order];
            sum += pow(a->state[c] + a->reflection[c] - at_centre * (i == j ? 1 : root_two), 2);
        }
    return sum;
}

/* The penalty follows the size of the multipliers over that of the products. */
static void rebalance(admm *a, double products) {
    double multipliers = vector_dot(a->cells, a->reflection, a->reflection);
    int area = a->order * a->order;
    dense_copy(area, a->cost, a->square);
    for (int q = 0; q < a->equations; q++)
        vector_add(area, -a->penalty * a->state[a->cells + q], a->forms + q * area, a->square);
    multipliers += vector_dot(area, a->square, a->square) / (a->penalty * a->penalty);
    double factor = penalty_share * sqrt(multipliers / products);
    if (!(factor > 2 || factor < 0.5) || !isfinite(factor))
        return;
    factor = clamp(factor, 0.1, 10);
    a->penalty *= factor;
    for (int c = 0; c < a->cells; c++)
        a->state[c] += a->reflection[c] * (1 - 1 / factor);
    for (int q = 0; q < a->equations; q++)
        a->state[a->cells + q] /= factor;
    anderson_reset(&a->mixer, a->cells + a->equations);
}

bool admm_run(admm *a, int steps, moment_solution *result) {
    if (triangles_renew(a->cuts, a->order, result->moments) > 0)
        anderson_reset(&a->mixer, a->cells + a->equations);
    a->work += (int64_t)a->order * a->order * a->order / 4;
    for (int s = 0; s < steps; s++) {
        if (interrupted(&a->stop) || !step(a))
            return false;
        if (s + 1 < steps)
            anderson_advance(&a->mixer, a->state, a->next);
    }
    read_solution(a, result);
    double products = spread_of_products(a) + 1e-6;
    result->doubt =
        a->penalty * sqrt(products * vector_dot(a->cells + a->equations, a->next, a->next));
    anderson_advance(&a->mixer, a->state, a->next);
    cells_shift(a, 0);
    reflect(a, 1);
    rebalance(a, products);
    result->penalty = a->penalty;
    return isfinite(result->value);
}
