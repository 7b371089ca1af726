#include "lp/dense/working_set.h"

#include "support/numeric.h"

#include <stdlib.h>

/* A column leaves after this many solves without moving; sooner if it never has. */
enum { IDLE_SOLVES = 12 };
/* Keeps the two copies of the lines within 128 MB. */
static const double MOST_ENTRIES = 8e6;

double *kernel_new_matrix(int rows, int stride) {
    size_t bytes = (size_t)rows * (size_t)stride * sizeof(double);
    double *matrix = aligned_alloc(BLOCK * sizeof(double), bytes);
    return matrix ? memset(matrix, 0, bytes) : NULL;
}

static bool make_room(working_set *set, int lines, int slots) {
    if (lines <= set->line_room && slots <= set->slot_room && set->by_line)
        return true;
    working_set old = *set;
    int line_room = lines < old.line_room ? old.line_room : room_for(lines);
    int slot_room = slots < old.slot_room ? old.slot_room : room_for(slots + 32);
    if ((double)line_room * slot_room > MOST_ENTRIES)
        return false;
    double *by_line = kernel_new_matrix(line_room, slot_room),
           *by_slot = kernel_new_matrix(slot_room, line_room);
    if (!by_line || !by_slot) {
        free(by_line);
        free(by_slot);
        return false;
    }
    set->by_line = by_line;
    set->by_slot = by_slot;
    set->line_room = line_room;
    set->slot_room = slot_room;
    for (int l = 0; old.by_line && l < set->lines; l++)
        memcpy(line_entries(set, l), line_entries(&old, l), (size_t)set->slots * sizeof(double));
    for (int s = 0; old.by_slot && s < set->slots; s++)
        memcpy(slot_entries(set, s), slot_entries(&old, s), (size_t)set->lines * sizeof(double));
    free(old.by_line);
    free(old.by_slot);
    return true;
}

static void set_entry(working_set *set, int line, int slot, double value) {
    line_entries(set, line)[slot] = value;
    slot_entries(set, slot)[line] = value;
}

bool kernel_admit_column(kernel *k, int j) {
    working_set *set = &k->set;
    if (!make_room(set, set->lines, set->slots + 1))
        return false;
    int slot = set->slots++;
    set->column_of[slot] = j;
    set->slot_of[j] = slot;
    set->last_used[j] = k->solves - IDLE_SOLVES / 3;
    for (int l = 0; l < set->lines; l++)
        set_entry(set, l, slot, k->p->row[set->row_of[l]].value[j]);
    if (set->resting[j] != 0) {
        block_add_multiple(-set->resting[j], slot_entries(set, slot), set->lines, set->resting_sum);
        set->resting[j] = 0;
        set->resting_updates++;
    }
    k->p->work += 20 * set->lines;
    return true;
}

static void evict(kernel *k, int slot) {
    working_set *set = &k->set;
    const lp_program *p = k->p;
    int j = set->column_of[slot], last = --set->slots;
    set->resting[j] = resting_value(p->column_state[j], p->lower[j], p->upper[j]);
    block_add_multiple(set->resting[j], slot_entries(set, slot), set->lines, set->resting_sum);
    set->resting_updates++;
    for (int l = 0; l < set->lines; l++) {
        set_entry(set, l, slot, slot_entries(set, last)[l]);
        set_entry(set, l, last, 0);
    }
    set->column_of[slot] = set->column_of[last];
    set->slot_of[set->column_of[slot]] = slot;
    set->slot_of[j] = -1;
    k->places.weight[slot] = k->places.weight[last];
    k->metric[slot] = k->metric[last];
}

static bool is_idle(const kernel *k, int j) {
    const lp_program *p = k->p;
    if (p->column_state[j] == BASIC || k->set.in_sparse_row[j])
        return false;
    return p->lower[j] == p->upper[j] ||
           (k->sifting && k->solves - k->set.last_used[j] > IDLE_SOLVES);
}

bool kernel_evict_idle_columns(kernel *k) {
    working_set *set = &k->set;
    int idle = 0;
    for (int slot = 0; slot < set->slots; slot++)
        idle += is_idle(k, set->column_of[slot]);
    if (idle < BLOCK + set->slots / 8)
        return false;
    int *basic = k->inverse.basic_slot;
    for (int s = 0; s < k->inverse.size; s++)
        basic[s] = set->column_of[basic[s]];
    for (int slot = set->slots - 1; slot >= 0; slot--)
        if (is_idle(k, set->column_of[slot]))
            evict(k, slot);
    for (int s = 0; s < k->inverse.size; s++)
        basic[s] = set->slot_of[basic[s]];
    return true;
}

VECTORISED static double resting_activity(const double *row, const double *resting, int columns) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int j = 0; j < columns; j++)
        sum += row[j] * resting[j];
    return sum;
}

static void copy_line(kernel *k, int line) {
    working_set *set = &k->set;
    const double *row = k->p->row[set->row_of[line]].value;
    for (int slot = 0; slot < set->slots; slot++)
        set_entry(set, line, slot, row[set->column_of[slot]]);
    set->resting_sum[line] = resting_activity(row, set->resting, k->p->columns);
    k->p->work += k->p->columns + 10 * set->slots;
}

static void drop_line(working_set *set, int line) {
    int last = --set->lines;
    for (int slot = 0; slot < set->slots; slot++) {
        set_entry(set, line, slot, line_entries(set, last)[slot]);
        set_entry(set, last, slot, 0);
    }
    set->resting_sum[line] = set->resting_sum[last];
    set->resting_sum[last] = 0;
    int dropped = set->row_of[line];
    set->row_of[line] = set->row_of[last];
    set->head_of[set->row_of[line]] = line;
    set->head_of[dropped] = -1;
}

static bool copy_dense_rows(kernel *k) {
    working_set *set = &k->set;
    const lp_program *p = k->p;
    for (int s = 0; s < set->sparse.count; s++)
        set->head_of[set->row_of[k->heads.first_sparse + s]] = -1;
    sparse_rows_clear(&set->sparse);
    for (int l = set->lines - 1; l >= 0; l--)
        if (!p->row[set->row_of[l]].dense)
            drop_line(set, l);
    for (int i = 0; i < p->rows; i++) {
        if (!p->row[i].dense || p->row[i].version <= k->edits)
            continue;
        if (set->head_of[i] < 0) {
            if (!make_room(set, set->lines + 1, set->slots))
                return false;
            set->row_of[set->lines] = i;
            set->head_of[i] = set->lines++;
        }
        copy_line(k, set->head_of[i]);
    }
    return make_room(set, set->lines, set->slots);
}

static bool copy_sparse_row(kernel *k, int i) {
    working_set *set = &k->set;
    const lp_row *row = &k->p->row[i];
    for (int e = 0; e < row->count; e++) {
        if (set->slot_of[row->index[e]] < 0 && !kernel_admit_column(k, row->index[e]))
            return false;
        set->in_sparse_row[row->index[e]] = true;
    }
    set->head_of[i] = k->heads.first_sparse + set->sparse.count;
    set->row_of[set->head_of[i]] = i;
    return sparse_rows_add(&set->sparse, row, set->slot_of);
}

bool kernel_copy_rows(kernel *k) {
    working_set *set = &k->set;
    lp_program *p = k->p;
    if (!copy_dense_rows(k))
        return false;
    k->heads.first_sparse = padded(set->lines);
    memset(set->in_sparse_row, 0, (size_t)p->columns * sizeof(bool));
    for (int i = 0; i < p->rows; i++)
        if (!p->row[i].dense && !row_is_void(p, i) && !copy_sparse_row(k, i))
            return false;
    k->heads.first_basic = k->heads.first_sparse + padded(set->sparse.count + BUNDLE - 1);
    p->work += 10 * p->rows + 50 * set->sparse.count;
    return true;
}

VECTORISED static int count_moved(const lp_program *p, const working_set *set,
                                  double *restrict now) {
    const signed char *restrict state = p->column_state;
    const double *restrict lower = p->lower, *restrict upper = p->upper;
    const double *restrict before = set->resting;
    const int *restrict slot_of = set->slot_of;
    int moved = 0, columns = p->columns;
    for (int j = 0; j < columns; j++) {
        double value = resting_value(state[j], lower[j], upper[j]);
        now[j] = slot_of[j] < 0 ? value : 0;
        moved += now[j] != before[j];
    }
    return moved;
}

void kernel_update_resting_columns(kernel *k) {
    working_set *set = &k->set;
    lp_program *p = k->p;
    double *now = k->moved_by;
    int moved = count_moved(p, set, now);
    set->resting_updates += moved;
    if (moved > p->columns / 16 || set->resting_updates > 200 + p->columns / 4) {
        memcpy(set->resting, now, (size_t)p->columns * sizeof(double));
        for (int l = 0; l < set->lines; l++)
            set->resting_sum[l] = resting_activity(p->row[set->row_of[l]].value, now, p->columns);
        set->resting_updates = 0;
        p->work += (int64_t)set->lines * p->columns;
        return;
    }
    for (int j = 0; moved > 0; j++) {
        if (now[j] == set->resting[j])
            continue;
        for (int l = 0; l < set->lines; l++)
            set->resting_sum[l] += p->row[set->row_of[l]].value[j] * (now[j] - set->resting[j]);
        set->resting[j] = now[j];
        moved--;
    }
}
