#include "lp/dense/vertex.h"

#include "lp/dense/inverse.h"
#include "support/numeric.h"

/* A column's or a row's entries in the program. */
typedef struct {
    double lower, upper;
    signed char *state;
} variable;

static variable row_variable(const kernel *k, int i) {
    return (variable){k->p->row_lower[i], k->p->row_upper[i], &k->p->row_state[i]};
}

static variable slot_variable(const kernel *k, int slot) {
    int j = k->set.column_of[slot];
    return (variable){k->p->lower[j], k->p->upper[j], &k->p->column_state[j]};
}

static variable place_variable(const kernel *k, int place) {
    int r = place - k->places.first_row;
    return r < 0 ? slot_variable(k, place) : row_variable(k, k->inverse.binding_row[r]);
}

static void blank_place(place_arrays *places, int place) {
    places->sign[place] = places->range[place] = places->value[place] = 0;
    places->reduced[place] = 0;
    places->weight[place] = 1;
}

static inline void load_place(place_arrays *places, int place, variable v) {
    places->range[place] = v.upper - v.lower;
    if (*v.state == BASIC) {
        places->sign[place] = 0;
        return;
    }
    double value = resting_value(*v.state, v.lower, v.upper);
    places->value[place] = value;
    places->sign[place] =
        (double)(value != v.upper) - (double)(value == v.upper && value != v.lower);
    places->any_free |= value != v.lower && value != v.upper;
}

static void set_head(head_arrays *heads, int head, double value, double lower, double upper) {
    heads->value[head] = value;
    heads->lower[head] = lower;
    heads->upper[head] = upper;
}

static void blank_head(head_arrays *heads, int head) {
    set_head(heads, head, 0, -INFINITY, INFINITY);
    heads->weight[head] = 1;
    heads->rate[head] = heads->shift[head] = 0;
}

static void load_row_heads(kernel *k, int first, int count, int end) {
    for (int head = first; head < first + count; head++) {
        variable v = row_variable(k, k->set.row_of[head]);
        k->heads.lower[head] = *v.state == BASIC ? v.lower : -INFINITY;
        k->heads.upper[head] = *v.state == BASIC ? v.upper : INFINITY;
    }
    for (int head = first + count; head < end; head++)
        blank_head(&k->heads, head);
}

/* Leaves the positions up to the next whole block ready for use. */
static void blank_spare_positions(kernel *k) {
    for (int r = k->inverse.size; r < padded(k->inverse.size); r++) {
        blank_head(&k->heads, k->heads.first_basic + r);
        blank_place(&k->places, k->places.first_row + r);
    }
}

static void load_slots(kernel *k, int first) {
    for (int slot = first; slot < k->set.slots; slot++)
        load_place(&k->places, slot, slot_variable(k, slot));
    for (int slot = k->set.slots; slot < k->places.first_row; slot++)
        blank_place(&k->places, slot);
}

static void index_binding_row(kernel *k, int r) {
    basis_inverse *inverse = &k->inverse;
    inverse->binding_head[r] = k->set.head_of[inverse->binding_row[r]];
    inverse->row_metric[r] = k->p->row[inverse->binding_row[r]].squared_length;
}

static void sort_positions(kernel *k) {
    basis_inverse *inverse = &k->inverse;
    int *dense = inverse->dense_positions, *sparse = inverse->sparse_positions;
    int count = 0, size = inverse->size, first_sparse = k->heads.first_sparse;
    for (int r = 0; r < size; r++) {
        dense[count] = sparse[r - count] = r;
        count += inverse->binding_head[r] < first_sparse;
    }
    inverse->dense_count = count;
}

void kernel_load_vertex(kernel *k) {
    const basis_inverse *inverse = &k->inverse;
    place_arrays *places = &k->places;
    places->first_row = padded(k->set.slots);
    places->any_free = false;
    load_slots(k, 0);
    load_row_heads(k, 0, k->set.lines, k->heads.first_sparse);
    load_row_heads(k, k->heads.first_sparse, k->set.sparse.count, k->heads.first_basic);
    for (int r = 0; r < inverse->size; r++) {
        load_place(places, places->first_row + r, row_variable(k, inverse->binding_row[r]));
        index_binding_row(k, r);
        variable v = slot_variable(k, inverse->basic_slot[r]);
        double guess = places->value[inverse->basic_slot[r]];
        guess = clamp(fabs(guess) < 100 ? guess : 0, v.lower, v.upper);
        set_head(&k->heads, k->heads.first_basic + r, guess, v.lower, v.upper);
    }
    blank_spare_positions(k);
    sort_positions(k);
    k->row_weights_known = false;
    k->p->work += 20 * (head_count(k) + place_count(k));
}

void kernel_load_new_slots(kernel *k, int first) {
    place_arrays *places = &k->places;
    int old_first_row = places->first_row;
    places->first_row = padded(k->set.slots);
    double *arrays[] = {places->value, places->sign, places->range, places->reduced,
                        places->weight};
    for (size_t a = 0; a < sizeof arrays / sizeof *arrays; a++)
        memmove(arrays[a] + places->first_row, arrays[a] + old_first_row,
                (size_t)padded(k->inverse.size) * sizeof(double));
    load_slots(k, first);
}

VECTORISED void kernel_load_costs(kernel *k) {
    const working_set *set = &k->set;
    set_zero(k->cost, set->slots);
    for (int slot = 0; slot < set->slots; slot++)
        k->cost[slot] = k->p->cost[set->column_of[slot]];
    k->resting_cost = block_dot_product(k->p->cost, set->resting, k->p->columns);
}

static void note_use(kernel *k, int slot) {
    k->set.last_used[k->set.column_of[slot]] = k->solves;
}

double kernel_flip_place(kernel *k, int place) {
    place_arrays *places = &k->places;
    variable v = place_variable(k, place);
    double before = places->value[place];
    bool rises = places->sign[place] > 0;
    *v.state = rises ? AT_UPPER : AT_LOWER;
    places->value[place] = rises ? v.upper : v.lower;
    places->sign[place] = -places->sign[place];
    if (place < places->first_row)
        note_use(k, place);
    return places->value[place] - before;
}

void kernel_aim_free_places(kernel *k, const double *by_place, double direction) {
    for (int slot = 0; k->places.any_free && slot < k->set.slots; slot++) {
        variable v = slot_variable(k, slot);
        if (*v.state != BASIC && v.lower == -INFINITY && v.upper == INFINITY)
            k->places.sign[slot] = direction * by_place[slot] > 0 ? -1 : 1;
    }
}

/* The last binding row and the last basic column fill the gaps at two positions. */
static void close_gaps(kernel *k, int row, int column) {
    basis_inverse *inverse = &k->inverse;
    place_arrays *places = &k->places;
    head_arrays *heads = &k->heads;
    int last = inverse->size, to = places->first_row + row, from = places->first_row + last;
    inverse->binding_row[row] = inverse->binding_row[last];
    places->value[to] = places->value[from];
    places->sign[to] = places->sign[from];
    places->range[to] = places->range[from];
    places->reduced[to] = places->reduced[from];
    places->weight[to] = places->weight[from];
    blank_place(places, from);
    to = heads->first_basic + column;
    from = heads->first_basic + last;
    inverse->basic_slot[column] = inverse->basic_slot[last];
    set_head(heads, to, heads->value[from], heads->lower[from], heads->upper[from]);
    heads->weight[to] = heads->weight[from];
    blank_head(heads, from);
}

/* Each position is -1 if nothing changed there. */
static void index_changes(kernel *k, int row, int column) {
    basis_inverse *inverse = &k->inverse;
    if (column >= 0 && column < inverse->size)
        inverse->position_of[k->set.column_of[inverse->basic_slot[column]]] = column;
    if (row < 0)
        return;
    if (row < inverse->size)
        index_binding_row(k, row);
    sort_positions(k);
}

bool kernel_make_exchange(kernel *k, exchange *e) {
    basis_inverse *inverse = &k->inverse;
    place_arrays *places = &k->places;
    head_arrays *heads = &k->heads;
    int size = inverse->size;
    int freed_row = e->entering - places->first_row, stopped = e->leaving - heads->first_basic;
    if (freed_row < 0 && stopped < 0 && !kernel_reserve_inverse(inverse, size + 1))
        return false;
    double pivot = heads->rate[e->leaving], cost = places->reduced[e->entering] / pivot;
    block_add_multiple(e->step, heads->rate, head_count(k), heads->value);
    block_add_multiple(-cost, places->rate, place_count(k), places->reduced);
    kernel_update_inverse(k, e->entering, e->leaving, pivot);
    if (inverse->size > size)
        blank_spare_positions(k);

    variable in = place_variable(k, e->entering);
    double in_value = places->value[e->entering] + e->step, out_value = heads->value[e->leaving];
    int head = freed_row >= 0 ? k->set.head_of[inverse->binding_row[freed_row]]
               : stopped >= 0 ? e->leaving
                              : heads->first_basic + size;
    int place = stopped >= 0     ? inverse->basic_slot[stopped]
                : freed_row >= 0 ? e->entering
                                 : places->first_row + size;
    if (stopped >= 0) {
        note_use(k, place);
    } else {
        inverse->binding_row[place - places->first_row] = k->set.row_of[e->leaving];
        set_head(heads, e->leaving, out_value, -INFINITY, INFINITY);
    }
    if (freed_row < 0) {
        inverse->basic_slot[head - heads->first_basic] = e->entering;
        places->sign[e->entering] = 0;
    }
    *in.state = BASIC;
    set_head(heads, head, in_value, in.lower, in.upper);
    variable out = place_variable(k, place);
    *out.state = (signed char)e->side;
    load_place(places, place, out);
    places->reduced[place] = cost;
    if (!e->exactly)
        places->value[place] = out_value;
    if (inverse->size < size)
        close_gaps(k, freed_row, stopped);
    index_changes(k,
                  freed_row >= 0 ? freed_row
                  : stopped < 0  ? size
                                 : -1,
                  stopped >= 0    ? stopped
                  : freed_row < 0 ? size
                                  : -1);
    e->entering = head;
    e->leaving = place;
    k->iterations_left--;
    return true;
}
