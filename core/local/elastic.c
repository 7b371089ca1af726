/* Each side that the integers can affect gets a column for its miss, and the program minimises
 * their sum. So it is feasible for any integers, and its value is convex in them. A constraint's
 * planes share its columns, and are scaled as rows are. */
#include "local/elastic.h"

enum { PLANES = 5 }; /* kept for each constraint; a new one replaces the oldest */

static const double least_miss = 1e-7;
/* The objective's planes are this much flatter than rows, so that feasibility counts for more. */
static const double objective_unit = 8;

static bool has_integer(const model *m, const affine *f) {
    for (int k = 0; k < f->count; k++)
        if (m->integer[f->index[k]])
            return true;
    return false;
}

/* The first `count` entries of index and value are the row's own. */
static void set_row(elastic *gauge, int row, int condition, int count, double lower, double upper) {
    int first = gauge->first_slack[condition], last = gauge->first_slack[condition + 1] - 1;
    for (int side = 0; side < 2 && first <= last; side++)
        if (isfinite(side == 0 ? lower : upper)) {
            gauge->index[count] = side == 0 ? first : last;
            gauge->value[count++] = side == 0 ? 1 : -1;
        }
    lp_set_row(gauge->program, row, count, gauge->index, gauge->value, lower, upper);
}

static void place_slacks(elastic *gauge) {
    const model *m = gauge->path->m;
    int conditions = m->row_count + m->constraint_count;
    gauge->columns = m->n;
    for (int i = 0; i < conditions; i++) {
        gauge->first_slack[i] = gauge->columns;
        if (i >= m->row_count || has_integer(m, &m->rows[i].f))
            gauge->columns += (isfinite(walk_lower_side(gauge->path, i)) != 0) +
                              (isfinite(walk_upper_side(gauge->path, i)) != 0);
    }
    gauge->first_slack[conditions] = gauge->columns++;
    gauge->first_slack[conditions + 1] = gauge->columns;
}

void elastic_weigh_objective(elastic *gauge, double weight) {
    int n = gauge->path->m->n, slacks = gauge->columns - n;
    for (int k = 0; k < slacks; k++) {
        gauge->index[k] = n + k;
        gauge->value[k] = k < slacks - 1 ? 1 : weight;
    }
    lp_set_objective(gauge->program, slacks, gauge->index, gauge->value);
}

static void load(elastic *gauge) {
    const model *m = gauge->path->m;
    for (int i = 0; i < m->row_count; i++) {
        const affine *f = &m->rows[i].f;
        for (int k = 0; k < f->count; k++) {
            gauge->index[k] = f->index[k];
            gauge->value[k] = f->value[k];
        }
        set_row(gauge, i, i, f->count, m->rows[i].lower, m->rows[i].upper);
    }
    for (int j = 0; j < gauge->columns; j++) {
        gauge->lower[j] = j < m->n ? greater(m->lower[j], -1e9) : 0;
        gauge->upper[j] = j < m->n ? lesser(m->upper[j], 1e9) : 1e9;
    }
    elastic_weigh_objective(gauge, 1);
}

bool elastic_init(elastic *gauge, walk *path, arena *memory) {
    const model *m = path->m;
    *gauge =
        (elastic){.path = path,
                  .first_slack = ARENA_NEW(memory, int, m->row_count + m->constraint_count + 2),
                  .next_plane = ARENA_NEW(memory, int, m->constraint_count + 1),
                  .target = HUGE_VAL};
    if (memory->failed)
        return false;
    place_slacks(gauge);
    gauge->program = lp_create(m->row_count + PLANES * m->constraint_count + OBJECTIVE_PLANES,
                               gauge->columns, NULL, LP_AUTOMATIC, path->spent.stop);
    gauge->lower = ARENA_NEW(memory, double, gauge->columns);
    gauge->upper = ARENA_NEW(memory, double, gauge->columns);
    gauge->index = ARENA_NEW(memory, int, gauge->columns);
    gauge->value = ARENA_NEW(memory, double, gauge->columns);
    if (!gauge->program || memory->failed)
        return false;
    load(gauge);
    return true;
}

void elastic_free(elastic *gauge) {
    lp_free(gauge->program);
    gauge->program = NULL;
}

double elastic_solve(elastic *gauge, double cutoff) {
    int64_t work = lp_work(gauge->program);
    lp_set_bounds(gauge->program, gauge->lower, gauge->upper);
    gauge->solution = lp_solve(gauge->program, cutoff);
    gauge->path->spent.work += lp_work(gauge->program) - work + 10 * (int64_t)gauge->columns;
    bool below = gauge->solution->status == LP_OPTIMAL && gauge->solution->value < cutoff;
    return below ? greater(gauge->solution->value, 0) : HUGE_VAL;
}

/* offset + unit * the first `count` entries of index and value. */
typedef struct {
    int count;
    double offset, unit;
    /* Comes as whether the condition's other planes bind. Stays so if they overstate its miss, as
     * they can where it is not convex. */
    bool replaces;
} plane;

/* How far the program's point misses the condition's planes. */
static double known_miss(const elastic *gauge, int condition) {
    double known = 0;
    for (int slack = gauge->first_slack[condition]; slack < gauge->first_slack[condition + 1];
         slack++)
        known += gauge->solution->x[slack];
    return known;
}

static bool binds(const elastic *gauge, int first_row, int count) {
    for (int row = first_row; row < first_row + count; row++)
        if (gauge->solution->multipliers[row] != 0)
            return true;
    return false;
}

/* Of a condition with this function and miss at the walk's point; room to spare is a negative miss.
 * False if the program already has that miss about right. */
static bool find_plane(elastic *gauge, int condition, const tracked_sum *f, double miss,
                       double worth_it, plane *found) {
    walk *path = gauge->path;
    const sparse_gradient *gradient = walk_gradient(path, f);
    const coordinate_list *used = &gradient->variables;
    const double *slope = gradient->slope;
    double largest = 0, squared = 0, known = known_miss(gauge, condition);
    path->spent.work += 3 * (int64_t)used->count;
    for (const int *j = used->index; j < used->index + used->count; j++) {
        largest = greater(largest, fabs(slope[*j]));
        squared += slope[*j] * slope[*j];
    }
    found->unit *= greater(largest, miss / 1e3);
    found->replaces &= known > (miss + greater(miss, 0)) / found->unit + worth_it / 10;
    if (!isfinite(squared + miss) || !(largest > 1e-50) ||
        !(found->replaces || miss / found->unit > known + worth_it))
        return false;
    for (const int *j = used->index; j < used->index + used->count; j++)
        if (fabs(slope[*j]) > 1e-10 * largest) {
            found->offset -= slope[*j] * path->here.point.x[*j];
            gauge->index[found->count] = *j;
            gauge->value[found->count++] = slope[*j] / found->unit;
        }
    return true;
}

static void clear_rows(elastic *gauge, int first, int count) {
    for (int row = first; row < first + count; row++)
        lp_clear_row(gauge->program, row);
}

/* An equality keeps only its last plane, and an inequality's planes have only the nearer side. */
static bool add_constraint_plane(elastic *gauge, int constraint, double worth_it) {
    walk *path = gauge->path;
    int i = path->m->row_count + constraint, first_row = path->m->row_count + PLANES * constraint;
    double activity = path->here.activity[i], lower = walk_lower_side(path, i),
           upper = walk_upper_side(path, i);
    double miss = greater(lower - activity, activity - upper);
    plane tangent = {.offset = activity, .unit = 1, .replaces = binds(gauge, first_row, PLANES)};
    if (!(miss > walk_tolerance(path, i)) && !tangent.replaces)
        return false;
    if (!find_plane(gauge, i, &path->constraints[constraint], miss, worth_it, &tangent))
        return false;
    if (lower < upper && activity - lower < upper - activity)
        upper = HUGE_VAL;
    else if (lower < upper)
        lower = -HUGE_VAL;
    if (tangent.replaces && lower < upper)
        clear_rows(gauge, first_row, PLANES);
    int slot = lower == upper ? 0 : gauge->next_plane[constraint]++ % PLANES;
    set_row(gauge, first_row + slot, i, tangent.count, (lower - tangent.offset) / tangent.unit,
            (upper - tangent.offset) / tangent.unit);
    return true;
}

static int objective_row(const model *m, int slot) {
    return m->row_count + PLANES * m->constraint_count + slot;
}

static bool add_objective_plane(elastic *gauge, double worth_it) {
    walk *path = gauge->path;
    const model *m = path->m;
    int condition = m->row_count + m->constraint_count;
    plane tangent = {.offset = path->here.objective, .unit = objective_unit};
    double miss = tangent.offset - gauge->target;
    tangent.replaces = binds(gauge, objective_row(m, 0), OBJECTIVE_PLANES);
    if ((miss <= 0 && !tangent.replaces) ||
        !find_plane(gauge, condition, &path->objective, miss, worth_it, &tangent))
        return false;
    if (tangent.replaces) {
        clear_rows(gauge, objective_row(m, 0), OBJECTIVE_PLANES);
        gauge->next_plane[m->constraint_count] = 0;
    }
    int slot = gauge->next_plane[m->constraint_count]++ % OBJECTIVE_PLANES;
    gauge->objective_planes[slot].offset = tangent.offset;
    gauge->objective_planes[slot].unit = tangent.unit;
    set_row(gauge, objective_row(m, slot), condition, tangent.count, -HUGE_VAL,
            (gauge->target - tangent.offset) / tangent.unit);
    return true;
}

void elastic_set_target(elastic *gauge, double target) {
    const model *m = gauge->path->m;
    gauge->target = target;
    for (int slot = 0; slot < OBJECTIVE_PLANES && slot < gauge->next_plane[m->constraint_count];
         slot++)
        lp_set_sides(gauge->program, objective_row(m, slot), -HUGE_VAL,
                     (target - gauge->objective_planes[slot].offset) /
                         gauge->objective_planes[slot].unit);
}

double elastic_refine(elastic *gauge, double miss, int rounds) {
    walk *path = gauge->path;
    for (int round = 0; round < rounds && isfinite(miss); round++) {
        bool added = false;
        walk_place(path, gauge->solution->x);
        walk_heed(path, isfinite(gauge->target) ? HEED_OBJECTIVE : HEED_CONSTRAINTS);
        for (int c = 0; c < path->m->constraint_count && !effort_stopped(&path->spent); c++)
            added |= add_constraint_plane(gauge, c, least_miss + miss / 10);
        added |= isfinite(gauge->target) && add_objective_plane(gauge, least_miss + miss / 10);
        if (!added)
            break;
        miss = elastic_solve(gauge, HUGE_VAL);
    }
    return miss;
}

void elastic_forget_planes(elastic *gauge) {
    const model *m = gauge->path->m;
    clear_rows(gauge, m->row_count, PLANES * m->constraint_count + OBJECTIVE_PLANES);
    gauge->next_plane[m->constraint_count] = 0;
}
