#include "lp/dense/tableau.h"

#include "lp/dense/inverse.h"
#include "support/numeric.h"

static combination no_terms(const kernel *k) {
    return (combination){k->terms.vector, k->terms.weight, 0};
}

static void combine(kernel *k, const combination *terms, const double *base, int length,
                    double *sum) {
    k->matrix->combine(terms, base, length, sum);
    k->p->work += (int64_t)(terms->count + 2) * (length + 2 * BLOCK);
}

/* The terms for the basic columns' moves that undo what the slots' step does to the binding rows.
 */
static combination restoring_terms(kernel *k, const double *line_moves, bool moves_sparse_rows) {
    const basis_inverse *inverse = &k->inverse;
    combination terms = no_terms(k);
    for (int i = 0, count = inverse->dense_count; i < count; i++) {
        int r = inverse->dense_positions[i];
        include_unless_zero(&terms, inverse_row(inverse, r), -line_moves[inverse->binding_head[r]]);
    }
    int count = moves_sparse_rows ? inverse->size - inverse->dense_count : 0;
    for (int i = 0; i < count; i++) {
        int r = inverse->sparse_positions[i];
        const row_copy *row = short_row_of(k, inverse->binding_head[r]);
        include_unless_zero(&terms, inverse_row(inverse, r),
                            -short_row_at(&k->set.sparse, row, k->step));
    }
    k->p->work += 30 * count;
    return terms;
}

/* Completes the rows' moves from the basic columns', the slots' step and its move of the lines. */
static void follow_basic_columns(kernel *k, const double *line_moves, double *moves) {
    const int *basic_slot = k->inverse.basic_slot;
    const double *basic_moves = moves + k->heads.first_basic;
    const sparse_rows *sparse = &k->set.sparse;
    double *step = k->step;
    int size = k->inverse.size;
    combination terms = no_terms(k);
    for (int s = 0; s < size; s++) {
        step[basic_slot[s]] = basic_moves[s];
        include_unless_zero(&terms, slot_entries(&k->set, basic_slot[s]), basic_moves[s]);
    }
    combine(k, &terms, line_moves, k->set.lines, moves);
    sparse_rows_evaluate(sparse, step, moves + k->heads.first_sparse);
    for (int s = 0; s < size; s++)
        step[basic_slot[s]] = 0;
    k->p->work += 30 * sparse->bundle_count + 10 * sparse->further_count + 20 * size;
}

void kernel_follow_moves(kernel *k, int count, const int *place, const double *amount,
                         double *moves) {
    const working_set *set = &k->set;
    int first_row = k->places.first_row;
    bool moves_sparse_rows = false;
    combination terms = no_terms(k);
    for (int m = 0; m < count; m++) {
        if (place[m] < first_row) {
            k->step[place[m]] = amount[m];
            moves_sparse_rows |= set->in_sparse_row[set->column_of[place[m]]];
            include_unless_zero(&terms, slot_entries(set, place[m]), amount[m]);
        }
    }
    combine(k, &terms, k->zeros, set->lines, moves);
    if (terms.count > 0)
        terms = restoring_terms(k, moves, moves_sparse_rows);
    for (int m = 0; m < count; m++)
        if (place[m] >= first_row)
            include_unless_zero(&terms, inverse_row(&k->inverse, place[m] - first_row), amount[m]);
    combine(k, &terms, k->zeros, k->inverse.size, moves + k->heads.first_basic);
    follow_basic_columns(k, moves, moves);
    for (int m = 0; m < count; m++)
        k->step[place[m]] = 0;
}

void kernel_follow_binding_rows(kernel *k, const double *amounts, double *moves) {
    const basis_inverse *inverse = &k->inverse;
    combination terms = no_terms(k);
    for (int r = 0, size = inverse->size; r < size; r++)
        include_unless_zero(&terms, inverse_row(inverse, r), amounts[r]);
    combine(k, &terms, k->zeros, inverse->size, moves + k->heads.first_basic);
    follow_basic_columns(k, k->zeros, moves);
}

void kernel_follow_slot(kernel *k, int slot, double *moves) {
    const working_set *set = &k->set;
    k->step[slot] = 1;
    combination terms =
        restoring_terms(k, slot_entries(set, slot), set->in_sparse_row[set->column_of[slot]]);
    combine(k, &terms, k->zeros, k->inverse.size, moves);
    k->step[slot] = 0;
}

static void subtract_sparse_rows(kernel *k, double *by_place) {
    const basis_inverse *inverse = &k->inverse;
    const double *weights = by_place + k->places.first_row;
    int count = 0, *positions = k->nonzeros;
    for (int i = 0, end = inverse->size - inverse->dense_count; i < end; i++) {
        positions[count] = inverse->sparse_positions[i];
        count += weights[inverse->sparse_positions[i]] != 0;
    }
    for (int i = 0; i < count; i++)
        add_short_row(&k->set.sparse, short_row_of(k, inverse->binding_head[positions[i]]),
                      -weights[positions[i]], by_place);
    k->p->work += 40 * count + 10 * inverse->size;
}

/* Sets an array's slots to the base less each binding row times the array's entry for that row. A
 * second array, if there is one, gets the same from a base of zero. */
static void subtract_binding_rows(kernel *k, const double *base, double *by_place, double *second) {
    const basis_inverse *inverse = &k->inverse;
    const double *weights = by_place + k->places.first_row;
    const double *others = second ? second + k->places.first_row : k->zeros;
    double *other_weights = k->other_weights;
    combination terms = no_terms(k);
    for (int i = 0, count = inverse->dense_count; i < count; i++) {
        int r = inverse->dense_positions[i];
        terms.vector[terms.count] = line_entries(&k->set, inverse->binding_head[r]);
        terms.weight[terms.count] = -weights[r];
        other_weights[terms.count] = -others[r];
        terms.count += fabs(weights[r]) + fabs(others[r]) != 0;
    }
    if (second) {
        k->matrix->combine_twice(&terms, other_weights, base, k->set.slots, by_place, second);
        subtract_sparse_rows(k, second);
    } else {
        k->matrix->combine(&terms, base, k->set.slots, by_place);
    }
    subtract_sparse_rows(k, by_place);
    k->p->work += (int64_t)(terms.count + 10) * k->set.slots + 10 * head_count(k);
}

void kernel_rates_of_head(kernel *k, int head, const double *edge) {
    place_arrays *places = &k->places;
    kernel_rates_by_binding_row(k, head, places->rate + places->first_row);
    if (edge)
        kernel_multiply_inverse(k, edge, places->overlap + places->first_row);
    bool dense = head < k->heads.first_sparse;
    subtract_binding_rows(k, dense ? line_entries(&k->set, head) : k->zeros, places->rate,
                          edge ? places->overlap : NULL);
    if (!dense && head < k->heads.first_basic)
        add_short_row(&k->set.sparse, short_row_of(k, head), 1, places->rate);
}

static void copy_basic_values(kernel *k) {
    for (int s = 0; s < k->inverse.size; s++)
        k->places.value[k->inverse.basic_slot[s]] = k->heads.value[k->heads.first_basic + s];
}

static void compute_activities(kernel *k) {
    const working_set *set = &k->set;
    const double *x = k->places.value;
    combination terms = no_terms(k);
    copy_basic_values(k);
    for (int slot = 0; slot < set->slots; slot++)
        include_unless_zero(&terms, slot_entries(set, slot), x[slot]);
    combine(k, &terms, set->resting_sum, set->lines, k->heads.value);
    sparse_rows_evaluate(&set->sparse, x, k->heads.value + k->heads.first_sparse);
}

/* How far each binding row is from its side; gives the largest. */
static double binding_errors(kernel *k, double *errors) {
    const basis_inverse *inverse = &k->inverse;
    set_zero(errors, inverse->size);
    for (int r = 0; r < inverse->size; r++)
        errors[r] =
            k->places.value[k->places.first_row + r] - k->heads.value[inverse->binding_head[r]];
    return block_largest_size(errors, inverse->size);
}

/* Iterative refinement, from whatever values the basic columns have. */
bool kernel_compute_values(kernel *k) {
    head_arrays *heads = &k->heads;
    double *errors = k->factors;
    compute_activities(k);
    for (int round = 0;; round++) {
        double error = binding_errors(k, errors);
        if (error <= 0.02 * k->primal_tolerance)
            break;
        double largest = block_largest_size(heads->value + heads->first_basic, k->inverse.size);
        if (round > 0 && error <= 1e-14 * largest)
            break;
        if (round == 3 || !isfinite(error))
            return false;
        kernel_follow_binding_rows(k, errors, heads->shift);
        block_add_multiple(1, heads->shift, head_count(k), heads->value);
        if (block_largest_size(heads->shift + heads->first_basic, k->inverse.size) > 100 ||
            largest > 100)
            compute_activities(k);
    }
    copy_basic_values(k);
    return true;
}

bool kernel_compute_reduced_costs(kernel *k) {
    place_arrays *places = &k->places;
    const basis_inverse *inverse = &k->inverse;
    int size = inverse->size;
    double *errors = k->by_position, *change = places->rate;
    set_zero(places->reduced, place_count(k));
    memcpy(places->reduced, k->cost, (size_t)k->set.slots * sizeof(double));
    for (int round = 0;; round++) {
        set_zero(errors, size);
        for (int s = 0; s < size; s++)
            errors[s] = places->reduced[inverse->basic_slot[s]];
        double largest = block_largest_size(places->reduced + places->first_row, size);
        k->dual_tolerance = DUAL_TOLERANCE + 1e-14 * largest;
        double error = block_largest_size(errors, size);
        if (error <= 0.05 * k->dual_tolerance)
            return true;
        if (round == 3 || !isfinite(error))
            return false;
        kernel_multiply_inverse(k, errors, change + places->first_row);
        subtract_binding_rows(k, k->zeros, change, NULL);
        block_add_multiple(1, change, place_count(k), places->reduced);
    }
}

double kernel_objective_value(kernel *k) {
    copy_basic_values(k);
    return k->resting_cost + block_dot_product(k->cost, k->places.value, k->set.slots);
}
