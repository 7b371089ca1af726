#include "lp/dense/refresh.h"

#include "lp/dense/inverse.h"
#include "lp/dense/vertex.h"
#include "lp/dense/working_set.h"
#include "support/numeric.h"

/* With fewer columns than this, pricing them all costs less than finding the ones that matter. */
enum { SIFT_ABOVE = 100 };
enum { SOLVES_BETWEEN_EVICTIONS = 8 };

VECTORISED static int count_unfixed(const lp_program *p) {
    const double *lower = p->lower, *upper = p->upper;
    int count = 0, columns = p->columns;
    for (int j = 0; j < columns; j++)
        count += lower[j] < upper[j];
    return count;
}

static bool admit_needed_columns(kernel *k, bool basis_changed) {
    const lp_program *p = k->p;
    k->sifting = count_unfixed(p) > SIFT_ABOVE;
    if (k->set.slots == p->columns || (k->sifting && !basis_changed))
        return true;
    for (int j = 0; j < p->columns; j++) {
        bool needed = p->column_state[j] == BASIC || (!k->sifting && p->lower[j] < p->upper[j]);
        if (needed && k->set.slot_of[j] < 0 && !kernel_admit_column(k, j))
            return false;
    }
    return true;
}

static bool basis_is_unchanged(const kernel *k) {
    const lp_program *p = k->p;
    const basis_inverse *inverse = &k->inverse;
    int basic = 0, binding = 0;
    for (int j = 0; j < p->columns; j++)
        basic += p->column_state[j] == BASIC;
    for (int i = 0; i < p->rows; i++)
        binding += p->row_state[i] != BASIC;
    bool same = basic == inverse->size && binding == inverse->size;
    for (int r = 0; same && r < inverse->size; r++)
        same = p->row_state[inverse->binding_row[r]] != BASIC &&
               p->column_state[k->set.column_of[inverse->basic_slot[r]]] == BASIC;
    return same;
}

/* False if the inverse had better be computed afresh. */
static bool follow_edited_rows(kernel *k) {
    const lp_program *p = k->p;
    const basis_inverse *inverse = &k->inverse;
    int edited = 0;
    for (int r = 0; r < inverse->size; r++) {
        if (row_is_void(p, inverse->binding_row[r]))
            return false;
        edited += p->row[inverse->binding_row[r]].version > k->edits;
    }
    k->stale_weights += edited;
    if (2 * edited > inverse->size)
        return false;
    for (int r = 0; edited > 0 && r < inverse->size; r++)
        if (p->row[inverse->binding_row[r]].version > k->edits && !kernel_replace_binding_row(k, r))
            return false;
    return true;
}

static bool follow_changes(kernel *k, bool slots_moved) {
    lp_program *p = k->p;
    bool basis_changed = p->basis_changes != k->basis_changes;
    int old_slots = k->set.slots;
    if (basis_changed && !basis_is_unchanged(k)) {
        k->inverse.valid = false;
        k->stale_weights = TOO_STALE;
    }
    if ((slots_moved || p->edits != k->edits) && !kernel_copy_rows(k))
        return false;
    if (!admit_needed_columns(k, basis_changed))
        return false;
    k->inverse.valid = k->inverse.valid && follow_edited_rows(k);
    k->edits = p->edits;
    if (!k->inverse.valid && !kernel_invert_basis(k))
        return false;
    k->basis_changes = p->basis_changes;
    k->limit_changes = p->limit_changes;
    if (k->set.slots < p->columns)
        kernel_update_resting_columns(k);
    if (k->set.slots > old_slots)
        k->stale_weights = TOO_STALE;
    kernel_load_vertex(k);
    k->values_exact = k->perturbed = false;
    return true;
}

bool kernel_refresh(kernel *k) {
    const lp_program *p = k->p;
    bool same_basis = p->basis_changes == k->basis_changes && k->inverse.valid;
    bool evicted = false;
    if (same_basis && k->solves >= k->next_eviction) {
        k->next_eviction = k->solves + SOLVES_BETWEEN_EVICTIONS;
        evicted = kernel_evict_idle_columns(k);
    }
    bool changed = !same_basis || p->edits != k->edits || evicted || k->perturbed ||
                   p->limit_changes != k->limit_changes;
    if (changed && !follow_changes(k, evicted))
        return false;
    kernel_load_costs(k);
    return true;
}
