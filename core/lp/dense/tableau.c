#include "lp/dense/tableau.h"

#include "lp/dense/inverse.h"
#include "support/numeric.h"

VECTORISED static void sparse_activities(const working_set *set, const double *restrict x,
                                         double *restrict activity) {
    const int *restrict a = set->short_slot[0], *restrict b = set->short_slot[1];
    const int *restrict c = set->short_slot[2];
    const double *restrict u = set->short_value[0], *restrict v = set->short_value[1];
    const double *restrict w = set->short_value[2];
    int end = padded(set->sparse_rows);
    for (int s = 0; s < end; s++)
        activity[s] = u[s] * x[a[s]] + v[s] * x[b[s]] + w[s] * x[c[s]];
    for (int e = 0; e < set->further_count; e++)
        activity[set->further[e].row] += set->further[e].value * x[set->further[e].slot];
}

static double sparse_activity(const kernel *k, int head, const double *x) {
    const working_set *set = &k->set;
    int s = head - k->heads.first_sparse;
    double sum = 0;
    for (int e = 0; e < SHORT_ROW; e++)
        sum += set->short_value[e][s] * x[set->short_slot[e][s]];
    if (set->further_count > 0) {
        const lp_row *row = &k->p->row[set->row_of[head]];
        for (int e = SHORT_ROW; e < row->count; e++)
            sum += row->value[e] * x[set->slot_of[row->index[e]]];
    }
    return sum;
}

static void add_terms(kernel *k, const combination *terms, int length, double *sum) {
    block_add_combination(terms, length, sum);
    k->p->work += (int64_t)terms->count * (length + BLOCK);
}

static combination no_terms(const kernel *k) {
    return (combination){k->terms.vector, k->terms.weight, 0};
}

/* The basic columns' moves that restore the binding rows after the slots' step, which has moved the
 * lines as given. `wanted`, if not null, is how far each of those rows should move. */
static void restore_binding_rows(kernel *k, const double *line_moves, bool moves_sparse_rows,
                                 const double *wanted, double *basic_moves) {
    const basis_inverse *inverse = &k->inverse;
    combination terms = no_terms(k);
    for (int r = 0; r < inverse->size; r++) {
        int head = k->set.head_of[inverse->binding_row[r]];
        double moved = head < k->heads.first_sparse ? line_moves[head]
                       : moves_sparse_rows          ? sparse_activity(k, head, k->step)
                                                    : 0;
        include_unless_zero(&terms, inverse_row(inverse, r), (wanted ? wanted[r] : 0) - moved);
    }
    set_zero(basic_moves, inverse->size);
    add_terms(k, &terms, inverse->size, basic_moves);
}

/* Completes the rows' moves from the basic columns' and the slots' step. */
static void follow_basic_columns(kernel *k, double *moves) {
    const basis_inverse *inverse = &k->inverse;
    const double *basic_moves = moves + k->heads.first_basic;
    combination terms = no_terms(k);
    for (int s = 0; s < inverse->size; s++) {
        k->step[inverse->basic_slot[s]] = basic_moves[s];
        include_unless_zero(&terms, slot_entries(&k->set, inverse->basic_slot[s]), basic_moves[s]);
    }
    add_terms(k, &terms, k->set.lines, moves);
    sparse_activities(&k->set, k->step, moves + k->heads.first_sparse);
    for (int s = 0; s < inverse->size; s++)
        k->step[inverse->basic_slot[s]] = 0;
    k->p->work += 10 * (k->set.sparse_rows + k->set.further_count) + 40 * inverse->size;
}

void kernel_follow_moves(kernel *k, int count, const int *place, const double *amount,
                         double *moves) {
    const working_set *set = &k->set;
    int first_row = k->places.first_row;
    double *wanted = k->by_position;
    bool moves_sparse_rows = false;
    combination terms = no_terms(k);
    set_zero(wanted, k->inverse.size);
    for (int m = 0; m < count; m++) {
        if (place[m] >= first_row) {
            wanted[place[m] - first_row] = amount[m];
            continue;
        }
        k->step[place[m]] = amount[m];
        moves_sparse_rows |= set->in_sparse_row[set->column_of[place[m]]];
        include_unless_zero(&terms, slot_entries(set, place[m]), amount[m]);
    }
    set_zero(moves, set->lines);
    add_terms(k, &terms, set->lines, moves);
    restore_binding_rows(k, moves, moves_sparse_rows, wanted, moves + k->heads.first_basic);
    follow_basic_columns(k, moves);
    for (int m = 0; m < count; m++)
        k->step[place[m]] = 0;
}

void kernel_follow_binding_rows(kernel *k, const double *amounts, double *moves) {
    const basis_inverse *inverse = &k->inverse;
    combination terms = no_terms(k);
    for (int r = 0; r < inverse->size; r++)
        include_unless_zero(&terms, inverse_row(inverse, r), amounts[r]);
    set_zero(moves, k->set.lines);
    set_zero(moves + k->heads.first_basic, inverse->size);
    add_terms(k, &terms, inverse->size, moves + k->heads.first_basic);
    follow_basic_columns(k, moves);
}

void kernel_follow_slot(kernel *k, int slot, double *moves) {
    const working_set *set = &k->set;
    k->step[slot] = 1;
    restore_binding_rows(k, slot_entries(set, slot), set->in_sparse_row[set->column_of[slot]], NULL,
                         moves);
    k->step[slot] = 0;
}

static void add_sparse_row(const kernel *k, int head, double weight, double *by_slot) {
    const working_set *set = &k->set;
    int s = head - k->heads.first_sparse;
    for (int e = 0; e < SHORT_ROW; e++)
        by_slot[set->short_slot[e][s]] += weight * set->short_value[e][s];
    if (set->further_count > 0) {
        const lp_row *row = &k->p->row[set->row_of[head]];
        for (int e = SHORT_ROW; e < row->count; e++)
            by_slot[set->slot_of[row->index[e]]] += weight * row->value[e];
    }
}

/* Takes from an array's slots each binding row times the array's entry for that row. A second
 * array, if there is one, gets the same. */
static void subtract_binding_rows(kernel *k, double *by_place, double *second) {
    const basis_inverse *inverse = &k->inverse;
    const working_set *set = &k->set;
    int first_row = k->places.first_row;
    combination terms = no_terms(k);
    for (int r = 0; r < inverse->size; r++) {
        int head = set->head_of[inverse->binding_row[r]];
        double weight = -by_place[first_row + r], other = second ? -second[first_row + r] : 0;
        if (head < k->heads.first_sparse) {
            terms.vector[terms.count] = line_entries(set, head);
            terms.weight[terms.count] = weight;
            k->other_weights[terms.count] = other;
            terms.count += (weight != 0) | (other != 0);
            continue;
        }
        if (weight != 0)
            add_sparse_row(k, head, weight, by_place);
        if (other != 0)
            add_sparse_row(k, head, other, second);
    }
    if (second)
        block_add_two_combinations(&terms, k->other_weights, set->slots, by_place, second);
    else
        block_add_combination(&terms, set->slots, by_place);
    k->p->work += (int64_t)(terms.count + 8) * set->slots + 40 * inverse->size;
}

void kernel_rates_of_head(kernel *k, int head, const double *edge) {
    place_arrays *places = &k->places;
    const basis_inverse *inverse = &k->inverse;
    kernel_rates_by_binding_row(k, head, places->rate + places->first_row);
    if (head < k->heads.first_sparse) {
        memcpy(places->rate, line_entries(&k->set, head),
               (size_t)places->first_row * sizeof(double));
    } else {
        set_zero(places->rate, places->first_row);
        if (head < k->heads.first_basic)
            add_sparse_row(k, head, 1, places->rate);
    }
    if (edge) {
        set_zero(places->overlap, place_count(k));
        block_multiply_rows(inverse->entries, inverse->size, inverse->room, edge, inverse->size,
                            places->overlap + places->first_row);
        k->p->work += inverse->size * inverse->size;
    }
    subtract_binding_rows(k, places->rate, edge ? places->overlap : NULL);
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
    memcpy(k->heads.value, set->resting_sum, (size_t)k->heads.first_sparse * sizeof(double));
    add_terms(k, &terms, set->lines, k->heads.value);
    sparse_activities(set, x, k->heads.value + k->heads.first_sparse);
}

/* How far each binding row is from its side; gives the largest. */
static double binding_errors(kernel *k, double *errors) {
    const basis_inverse *inverse = &k->inverse;
    set_zero(errors, inverse->size);
    for (int r = 0; r < inverse->size; r++)
        errors[r] = k->places.value[k->places.first_row + r] -
                    k->heads.value[k->set.head_of[inverse->binding_row[r]]];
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
        set_zero(change, place_count(k));
        block_multiply_rows(inverse->entries, size, inverse->room, errors, size,
                            change + places->first_row);
        subtract_binding_rows(k, change, NULL);
        block_add_multiple(1, change, place_count(k), places->reduced);
    }
}

double kernel_objective_value(kernel *k) {
    copy_basic_values(k);
    return k->resting_cost + block_dot_product(k->cost, k->places.value, k->set.slots);
}
