/* A residual that is zero only to rounding proves nothing on a column with an infinite bound. But
 * the multipliers need not be known exactly: it is enough that exact ones exist within a small play
 * of them, and that no multiplier so near turns towards an infinite side.
 *
 * A row with one leaking column can cancel its residual r by a play of r/a, whatever the other rows
 * did. Such columns are peeled off, as are those with one row. For the rest, with entries M and a
 * weight R for each row, the least change d with M'd = r has |d/R|^2 = r' inv(M'RRM) r, which a
 * proven eigenvalue bounds. */
#include "lp/repair.h"

#include "linalg/definite.h"
#include "support/numeric.h"

#include <string.h>

enum { MOST_ROUNDS = 6, NO_PLACE = -1 };

/* In multiples of the residual: the room that makes a row usable, and one beyond which more is no
 * help. */
static const double least_room = 30, ample_room = 1e5;
static const double most_work = 5e8, most_entries = 3e7;

typedef struct {
    lp_program *p;
    const lp_proof *proof;
    lp_row *open;      /* by row: its entries in columns with an infinite bound */
    bool *leaks;       /* by column: its residual is to be cancelled */
    double *added;     /* by column: what the play can add to its residual */
    double *play;      /* by row */
    int *first, *rows; /* by leaking column: the rows that have room */
    int *left;         /* by row: its leaking columns that are not peeled */
    int *pivot;        /* by column: its row, or NO_PLACE */
    int peeled, *order;
} repairer;

static double room_of(const repairer *r, int i) {
    return isfinite(r->p->row_lower[i]) && isfinite(r->p->row_upper[i])
               ? HUGE_VAL
               : fabs(r->proof->multipliers[i]);
}

static double need_of(const repairer *r, int j) {
    return fabs(r->proof->residual[j]) + r->proof->error[j] + r->added[j];
}

static bool is_boxed(const lp_program *p, int j) {
    return isfinite(p->lower[j]) && isfinite(p->upper[j]);
}

static bool gather_open_entries(repairer *r, arena *memory) {
    const lp_program *p = r->p;
    int count = 0, *columns = ARENA_NEW(memory, int, p->columns);
    int *index = ARENA_NEW(memory, int, p->columns);
    double *value = ARENA_NEW(memory, double, p->columns);
    r->open = ARENA_NEW(memory, lp_row, p->rows + 1);
    for (int j = 0; j < p->columns && columns; j++) {
        columns[count] = j;
        count += !is_boxed(p, j);
    }
    for (int i = 0; i < p->rows && !memory->failed; i++) {
        const lp_row *row = &p->row[i];
        int kept = 0;
        for (int e = 0; e < (row->dense ? count : row->count); e++) {
            index[kept] = row->dense ? columns[e] : row->index[e];
            value[kept] = row->value[row->dense ? columns[e] : e];
            kept += value[kept] != 0 && !is_boxed(p, index[kept]);
        }
        if (kept > 0)
            r->open[i] = (lp_row){.count = kept,
                                  .index = ARENA_COPY(memory, int, index, kept),
                                  .value = ARENA_COPY(memory, double, value, kept)};
    }
    return !memory->failed;
}

static bool is_open_entry(const repairer *r, const lp_row *row, int e) {
    return r->leaks[row->index[e]] && r->pivot[row->index[e]] == NO_PLACE;
}

static bool list_rows(repairer *r, arena *memory) {
    const lp_program *p = r->p;
    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; i < p->rows; i++)
            for (int e = 0; e < r->open[i].count && room_of(r, i) > 0; e++) {
                if (!is_open_entry(r, &r->open[i], e))
                    continue;
                r->left[i] += pass;
                if (pass == 0)
                    r->first[r->open[i].index[e] + 2]++;
                else
                    r->rows[r->first[r->open[i].index[e] + 1]++] = i;
            }
        for (int j = 0; j < p->columns && pass == 0; j++)
            r->first[j + 2] += r->first[j + 1];
        if (pass == 0 && !(r->rows = ARENA_NEW(memory, int, r->first[p->columns + 1] + 1)))
            return false;
    }
    return true;
}

static double entry_of(const lp_row *row, int j) {
    int e = 0;
    while (row->index[e] != j)
        e++;
    return fabs(row->value[e]);
}

static int best_lone_row(const repairer *r, int j) {
    int best = NO_PLACE;
    double most = 0;
    for (int k = r->first[j]; k < r->first[j + 1]; k++) {
        int i = r->rows[k];
        double reach = r->left[i] == 1 ? lesser(room_of(r, i), 1) * entry_of(&r->open[i], j) : 0;
        if (reach > most && reach > least_room * need_of(r, j)) {
            most = reach;
            best = i;
        }
    }
    return best;
}

static void peel(repairer *r, int *waiting) {
    const lp_program *p = r->p;
    int count = 0;
    for (int i = 0; i < p->rows; i++)
        if (r->left[i] == 1)
            waiting[count++] = i;
    for (int next = 0; next < count; next++) {
        const lp_row *row = &r->open[waiting[next]];
        int e = 0;
        if (r->left[waiting[next]] != 1)
            continue;
        while (!is_open_entry(r, row, e))
            e++;
        int j = row->index[e];
        if (!(lesser(room_of(r, waiting[next]), 1) * fabs(row->value[e]) >
              least_room * need_of(r, j)))
            continue;
        r->pivot[j] = best_lone_row(r, j);
        r->order[r->peeled++] = j;
        for (int k = r->first[j]; k < r->first[j + 1]; k++)
            if (--r->left[r->rows[k]] == 1)
                waiting[count++] = r->rows[k];
    }
}

static void give_play(repairer *r, int i, double play) {
    const lp_row *row = &r->open[i];
    r->play[i] = play;
    for (int e = 0; e < row->count; e++)
        r->added[row->index[e]] += play * fabs(row->value[e]);
    r->p->work += row->count;
}

static void cancel(repairer *r, int j) {
    int i = r->pivot[j];
    give_play(r, i, (1 + rounding_share(r->p->rows)) * need_of(r, j) / entry_of(&r->open[i], j));
}

/* A column with one row left must be cancelled by that row, which then serves no other. */
static void spend_only_rows(repairer *r, int *choices, int *waiting) {
    int count = 0;
    for (int j = 0; j < r->p->columns; j++)
        if ((choices[j] = r->first[j + 1] - r->first[j]) == 1)
            waiting[count++] = j;
    for (int next = 0; next < count; next++) {
        int j = waiting[next], k = r->first[j];
        if (choices[j] != 1)
            continue;
        while (r->left[r->rows[k]] == 0)
            k++;
        int i = r->pivot[j] = r->rows[k];
        const lp_row *row = &r->open[i];
        cancel(r, j);
        r->left[i] = 0;
        for (int e = 0; e < row->count; e++)
            if (is_open_entry(r, row, e) && --choices[row->index[e]] == 1)
                waiting[count++] = row->index[e];
    }
}

/* ---- The columns that cannot be peeled ---- */

typedef struct {
    int size, count;
    int *place;     /* by column */
    double *weight; /* by row: R, or 0 if it is not used */
    int *rows, *cols;
    double *values, *diagonal;
} normal_matrix;

static void add_product(normal_matrix *m, int a, int b, double value) {
    m->rows[m->count] = a;
    m->cols[m->count] = b;
    m->values[m->count++] = value;
    m->diagonal[a] += a == b ? value : 0;
}

static int weighted_row(const repairer *r, const normal_matrix *m, int i, int *index,
                        double *value) {
    const lp_row *row = &r->open[i];
    int count = 0;
    for (int e = 0; e < row->count && m->weight[i] > 0; e++)
        if (is_open_entry(r, row, e)) {
            index[count] = m->place[row->index[e]];
            value[count++] = m->weight[i] * row->value[e];
        }
    return count;
}

static bool form_normal_matrix(const repairer *r, normal_matrix *m, arena *memory) {
    double products = 0, used = 0, cells = (double)m->size * m->size;
    for (int i = 0; i < r->p->rows; i++) {
        used += m->weight[i] > 0;
        products += m->weight[i] > 0 ? r->left[i] * (r->left[i] + 1.0) / 2 : 0;
    }
    bool dense = products > cells && products > used * cells / 100;
    if (used < m->size || (dense ? cells + used * m->size : products) > most_entries)
        return false;
    double room = dense ? cells : products, *value = ARENA_NEW(memory, double, m->size);
    double *table = ARENA_NEW(memory, double, dense ? used * m->size + cells : 1), *next = table;
    int *index = ARENA_NEW(memory, int, m->size);
    m->rows = ARENA_NEW(memory, int, room);
    m->cols = ARENA_NEW(memory, int, room);
    m->values = ARENA_NEW(memory, double, room);
    m->diagonal = ARENA_NEW(memory, double, m->size);
    for (int i = 0; i < r->p->rows && !memory->failed; i++) {
        int count = weighted_row(r, m, i, index, value);
        for (int a = 0; a < count && dense; a++)
            next[index[a]] = value[a];
        for (int a = 0; a < count && !dense; a++)
            for (int b = a; b < count; b++)
                add_product(m, index[a], index[b], value[a] * value[b]);
        next += dense && count > 0 ? m->size : 0;
    }
    if (memory->failed ||
        (dense && !blocks_add_gram(m->size, (int)used, 1, table, next, (workforce){r->p->stop, 1})))
        return false;
    for (int a = 0; a < m->size && dense; a++)
        for (int b = a; b < m->size; b++)
            add_product(m, a, b, next[a * m->size + b]);
    r->p->work += (int64_t)room;
    return true;
}

static bool settle_core(repairer *r, arena *memory) {
    static const double shares[] = {1e-2, 1e-5, 1e-8, 1e-12};
    const lp_program *p = r->p;
    normal_matrix m = {.place = ARENA_NEW(memory, int, p->columns),
                       .weight = ARENA_NEW(memory, double, p->rows + 1)};
    double need = 1e-30, squares = 0;
    for (int j = 0; j < p->columns && !memory->failed; j++) {
        m.place[j] = r->leaks[j] && r->pivot[j] == NO_PLACE ? m.size++ : NO_PLACE;
        need = m.place[j] != NO_PLACE ? greater(need_of(r, j), need) : need;
    }
    if (m.size == 0)
        return !memory->failed;
    for (int i = 0; i < p->rows; i++)
        if (r->left[i] > 0 && room_of(r, i) > least_room * need)
            m.weight[i] = lesser(room_of(r, i) / (ample_room * need), 1);
    if (!form_normal_matrix(r, &m, memory))
        return false;
    for (int j = 0; j < p->columns; j++)
        if (m.place[j] != NO_PLACE)
            squares += m.diagonal[m.place[j]] > 1e-200
                           ? pow(need_of(r, j), 2) / m.diagonal[m.place[j]]
                           : HUGE_VAL;
    symmetric_pattern pattern = {m.size, m.size, m.count, m.rows, m.cols};
    int longest = 0;
    for (int j = 0; j < p->columns; j++)
        longest = (int)greater(r->first[j + 1] - r->first[j], longest);
    double share = squares < HUGE_VAL
                       ? prove_definite(&pattern, m.values, m.diagonal, rounding_share(longest + 8),
                                        sizeof shares / sizeof *shares, shares, most_work,
                                        (workforce){p->stop, 1})
                       : NAN;
    for (int i = 0; i < p->rows && share > 0; i++)
        if (m.weight[i] > 0)
            give_play(r, i, 1.01 * m.weight[i] * sqrt(squares / share + 1e-280));
    return share > 0;
}

/* ---- The whole ---- */

/* The columns that were peeled first are cancelled last. */
static bool find_play(repairer *r, arena *memory) {
    const lp_program *p = r->p;
    r->first = ARENA_NEW(memory, int, p->columns + 2);
    r->left = ARENA_NEW(memory, int, p->rows + 1);
    int *waiting = ARENA_NEW(memory, int, p->rows + p->columns);
    int *choices = ARENA_NEW(memory, int, p->columns);
    memset(r->added, 0, (size_t)p->columns * sizeof(double));
    memset(r->play, 0, (size_t)p->rows * sizeof(double));
    memset(r->pivot, NO_PLACE, (size_t)p->columns * sizeof(int));
    r->peeled = 0;
    if (memory->failed || !list_rows(r, memory))
        return false;
    spend_only_rows(r, choices, waiting);
    peel(r, waiting);
    if (!settle_core(r, memory))
        return false;
    for (int k = r->peeled - 1; k >= 0; k--)
        cancel(r, r->order[k]);
    return true;
}

/* Whether the play makes other columns leak, which are then marked. */
static bool spreads(repairer *r) {
    bool any = false;
    for (int j = 0; j < r->p->columns; j++) {
        r->added[j] *= 1 + rounding_share(r->p->rows);
        if (!r->leaks[j] && r->added[j] > 0 && !(fabs(r->proof->reduced[j]) > 1.01 * r->added[j]))
            any = r->leaks[j] = true;
    }
    return any;
}

static void add_play_to_boxed_columns(repairer *r, double *added) {
    lp_program *p = r->p;
    for (int i = 0; i < p->rows; i++) {
        const lp_row *row = &p->row[i];
        double play = r->play[i];
        for (int e = 0; e < row->count && play > 0 && !row->dense; e++)
            added[row->index[e]] += play * fabs(row->value[e]);
        for (int j = 0; j < (play > 0 && row->dense ? p->columns : 0); j++)
            added[j] += play * fabs(row->value[j]);
        p->work += row->count;
    }
    for (int j = 0; j < p->columns; j++)
        r->added[j] = is_boxed(p, j) ? added[j] * (1 + rounding_share(p->rows)) : r->added[j];
}

/* What the sides can lose by the play; not finite if a multiplier may turn towards an infinite one.
 */
static double loss_at_sides(const repairer *r) {
    const lp_program *p = r->p;
    double loss = 0;
    for (int i = 0; i < p->rows; i++) {
        double y = r->proof->multipliers[i], lower = fabs(p->row_lower[i]),
               upper = fabs(p->row_upper[i]);
        if (r->play[i] != 0)
            loss += r->play[i] *
                    (2 * r->play[i] <= fabs(y) ? (y > 0 ? lower : upper) : greater(lower, upper));
    }
    return loss * (1 + rounding_share(p->rows));
}

bool repair_leaks(lp_program *p, lp_proof *proof) {
    arena memory = {0};
    repairer r = {.p = p,
                  .proof = proof,
                  .leaks = ARENA_NEW(&memory, bool, p->columns),
                  .added = ARENA_NEW(&memory, double, p->columns),
                  .play = ARENA_NEW(&memory, double, p->rows + 1),
                  .pivot = ARENA_NEW(&memory, int, p->columns),
                  .order = ARENA_NEW(&memory, int, p->columns)};
    double *spare = ARENA_NEW(&memory, double, p->columns);
    bool found = gather_open_entries(&r, &memory), settled = false;
    for (int j = 0; j < p->columns && found; j++)
        r.leaks[j] = column_leaks(p, proof, j);
    for (int round = 0; round < MOST_ROUNDS && found && !settled && !interrupted(&p->stop);
         round++) {
        arena scratch = {0};
        found = find_play(&r, &scratch);
        settled = found && !spreads(&r);
        arena_free(&scratch);
    }
    double loss = settled ? loss_at_sides(&r) : HUGE_VAL;
    if (loss < HUGE_VAL)
        add_play_to_boxed_columns(&r, spare);
    for (int j = 0; j < p->columns && loss < HUGE_VAL; j++) {
        proof->residual[j] = r.leaks[j] ? 0 : proof->residual[j];
        proof->error[j] = r.leaks[j] ? 0 : nudge_up(proof->error[j] + r.added[j]);
    }
    if (loss < HUGE_VAL)
        prove_again(p, proof, loss);
    arena_free(&memory);
    return loss < HUGE_VAL;
}
