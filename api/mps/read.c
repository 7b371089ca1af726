#include "mps/read.h"

#include "base/number.h"
#include "draft/warnings.h"
#include "lp/rows.h"
#include "mps/bounds.h"
#include "mps/sets.h"

#include <math.h>
#include <string.h>

typedef struct {
    span name;
    char type; /* n, l, g or e */
    polynomial terms;
    double side, range; /* NAN until given */
    claim *condition;   /* of an indicator constraint */
} mps_row;

typedef struct {
    draft *draft;
    reader *reader;
    mps_section section;
    lookup row_names;
    LIST(mps_row) rows;
    span objective_name;
    bool has_sense, in_integers, in_set;
    set_list ordered_sets;
    mps_row *quadratic_row; /* of the open quadratic section */
    span sets[2];           /* the names of the RHS and RANGES sets */
    span bound_set;
    mps_line last_named; /* the open section's last line that starts with a column */
} mps_file;

static _Noreturn void fail_fields(const mps_file *f, const mps_line *line, const char *wanted) {
    REJECT(f->reader, line->text, "In this section of an MPS file, a line holds %s.", wanted);
}

static mps_row *row_named(const mps_file *f, span name) {
    int index = lookup_find(&f->row_names, name);
    if (index < 0)
        REJECT(f->reader, name, "There is no row \"%s\". List it under ROWS.", shown(name).text);
    return &f->rows.items[index];
}

/* The first N row, unless OBJNAME names another; null if there is none. */
static mps_row *objective_row(const mps_file *f) {
    if (!f->objective_name.start)
        return NULL;
    mps_row *row = row_named(f, f->objective_name);
    if (row->type != 'n')
        REJECT(f->reader, f->objective_name, "The objective must be a row of type N.");
    return row;
}

static double read_coefficient(const mps_file *f, span text) {
    double value = mps_number(f->reader, text);
    if (isinf(value))
        REJECT(f->reader, text, "A coefficient must be finite.");
    return value;
}

static void read_sense(mps_file *f, span word) {
    if (!span_is_among(word, "MIN MINIMIZE MINIMISE MAX MAXIMIZE MAXIMISE"))
        REJECT(f->reader, word, "OBJSENSE takes MIN or MAX, not \"%s\".", shown(word).text);
    f->draft->sense = (word.start[1] | 0x20) == 'a' ? RATIOD_MAXIMIZE : RATIOD_MINIMIZE;
    f->has_sense = true;
}

static void read_row(mps_file *f, const mps_line *line) {
    if (line->count == MPS_MOST_FIELDS && span_is(line->fields[0], "N"))
        refuse_feature(f->reader, UNREAD_OBJECTIVES, line->text);
    if (line->count != 2 || !span_is_among(line->fields[0], "N L G E"))
        fail_fields(f, line, "N, L, G or E, and a row's name");
    mps_row row = {line->fields[1], (char)(*line->text.start | 0x20), .side = NAN, .range = NAN};
    if (lookup_find(&f->row_names, row.name) >= 0)
        REJECT(f->reader, row.name, "Two rows are named \"%s\". Give each its own name.",
               shown(row.name).text);
    draft_expect_constraints(f->draft, f->rows.count, row.name);
    lookup_add(f->reader, &f->row_names, row.name);
    PUSH(f->reader, f->rows, row);
    if (row.type == 'n' && !f->objective_name.start)
        f->objective_name = row.name;
}

static bool read_marker(mps_file *f, const mps_line *line) {
    if (line->count < 3 || !span_is_any_case(line->fields[line->count - 2], "'MARKER'"))
        return false;
    span kind = line->fields[line->count - 1];
    if (span_is_among(kind, "'INTORG' 'INTEND'"))
        f->in_integers = span_is_any_case(kind, "'INTORG'");
    else if (span_is_among(kind, "'SOSORG' 'SOSEND'"))
        f->in_set = span_is_any_case(kind, "'SOSORG'");
    else
        REJECT(f->reader, kind, "A marker is 'INTORG', 'INTEND', 'SOSORG' or 'SOSEND'.");
    if (span_is_any_case(kind, "'SOSORG'")) {
        if (line->count > 3 && !span_is_among(line->fields[0], "S1 S2"))
            REJECT(f->reader, line->fields[0], "A set's type is S1 or S2.");
        mps_open_set(f->reader, &f->ordered_sets, line->fields[0], line->fields[line->count - 3],
                     line->text);
    }
    return true;
}

/* A line that leaves its column's name blank goes on with the column above. */
static mps_line with_column(mps_file *f, const mps_line *line) {
    mps_line whole = *line;
    if (line->count % 2 == 1) {
        f->last_named = whole;
    } else if (line->count <= 4 && f->last_named.count > 0 && line->indent > f->last_named.indent) {
        whole.fields[0] = f->last_named.fields[0];
        memcpy(whole.fields + 1, line->fields, (size_t)line->count * sizeof *line->fields);
        whole.count++;
    }
    return whole;
}

static void read_column(mps_file *f, const mps_line *given) {
    if (given->count <= MPS_MOST_FIELDS && read_marker(f, given))
        return;
    const mps_line whole = with_column(f, given), *line = &whole;
    if (line->count != 3 && line->count != 5)
        fail_fields(f, line, "a column's name, and one or two pairs of a row and a number");
    int column = column_named(f->draft, line->fields[0]);
    if (f->in_set && f->draft->variables.items[column].uses == 0)
        mps_add_member(f->reader, &f->ordered_sets, column, NAN);
    f->draft->variables.items[column].uses = 1;
    if (f->in_integers)
        f->draft->variables.items[column].variable.type = RATIOD_INTEGER;
    for (int k = 1; k < line->count; k += 2)
        row_add_term(f->reader, &row_named(f, line->fields[k])->terms, NO_VARIABLE, column,
                     read_coefficient(f, line->fields[k + 1]), 1);
}

static void read_sides(mps_file *f, const mps_line *line) {
    bool is_range = f->section == MPS_RANGES, has_set = line->count % 2 == 1;
    if (line->count < 2 || line->count > 5)
        fail_fields(f, line, "a set's name, and one or two pairs of a row and a number");
    if (has_set)
        mps_expect_one_set(f->reader, &f->sets[is_range], line->fields[0]);
    for (int k = has_set; k < line->count; k += 2) {
        mps_row *row = row_named(f, line->fields[k]);
        double *value = is_range ? &row->range : &row->side;
        if (!isnan(*value))
            REJECT(f->reader, line->fields[k], "The row \"%s\" is given a second %s. Keep one.",
                   shown(row->name).text, is_range ? "range" : "right-hand side");
        *value = row->type == 'n' ? read_coefficient(f, line->fields[k + 1])
                                  : mps_number(f->reader, line->fields[k + 1]);
    }
}

/* QUADOBJ and QSECTION list one triangle of Q, and QMATRIX all of it, for x'Qx / 2. QCMATRIX lists
 * all of Q, for x'Qx. */
static void read_quadratic(mps_file *f, const mps_line *given) {
    const mps_line whole = with_column(f, given), *line = &whole;
    if (line->count != 3 && line->count != 5)
        fail_fields(f, line, "two columns and a number");
    int first = mps_known_column(f->draft, line->fields[0]);
    for (int k = 1; k < line->count; k += 2) {
        int second = mps_known_column(f->draft, line->fields[k]);
        bool halved = f->section == MPS_QMATRIX || (f->section == MPS_QUADOBJ && first == second);
        row_add_term(f->reader, &f->quadratic_row->terms, first, second,
                     read_coefficient(f, line->fields[k + 1]), halved ? 0.5 : 1);
    }
}

static void read_indicator(const mps_file *f, const mps_line *line) {
    if (line->count != 4 || !span_is_any_case(line->fields[0], "IF"))
        fail_fields(f, line, "IF, a row, a column, and 0 or 1");
    mps_row *row = row_named(f, line->fields[1]);
    if (row->type == 'n' || row->condition)
        REJECT(f->reader, line->fields[1],
               "An indicator needs a row of its own, of type L, G or E.");
    row->condition = indicator_condition(f->reader, mps_known_column(f->draft, line->fields[2]),
                                         mps_number(f->reader, line->fields[3]), line->text);
}

/* Some solvers write the heading of a section that is empty, so only its data is refused. */
static void read_data(mps_file *f, const mps_line *line) {
    if (line->count == 1 && f->section != MPS_OBJSENSE && f->section != MPS_OBJNAME &&
        f->section < MPS_SOS)
        REJECT(f->reader, line->text, "An MPS file has no section \"%s\".", shown(line->text).text);
    switch (f->section) {
    case MPS_OBJSENSE:
        read_sense(f, line->text);
        break;
    case MPS_OBJNAME:
        f->objective_name = line->text;
        break;
    case MPS_ROWS:
        read_row(f, line);
        break;
    case MPS_COLUMNS:
        read_column(f, line);
        break;
    case MPS_RHS:
    case MPS_RANGES:
        read_sides(f, line);
        break;
    case MPS_BOUNDS:
        mps_read_bound(f->draft, &f->bound_set, line);
        break;
    case MPS_QUADOBJ:
    case MPS_QMATRIX:
    case MPS_QCMATRIX:
        read_quadratic(f, line);
        break;
    case MPS_SOS:
        mps_read_set_line(f->draft, &f->ordered_sets, line);
        break;
    case MPS_INDICATORS:
        read_indicator(f, line);
        break;
    case MPS_GENCONS:
        refuse_feature(f->reader, UNREAD_GENERAL, line->text);
    case MPS_PWLOBJ:
        refuse_feature(f->reader, UNREAD_PIECEWISE, line->text);
    case MPS_CSECTION:
        refuse_feature(f->reader, UNREAD_CONE, line->text);
    default:
        REJECT(f->reader, line->text, "An MPS file needs NAME, and then ROWS, before this line.");
    }
}

static void open_section(mps_file *f, const mps_line *line) {
    span argument = span_trim(span_between(span_end(line->fields[0]), span_end(line->text)));
    f->section = line->heading;
    f->last_named.count = 0;
    if (f->section == MPS_NAME) {
        char name[API_NAME_SIZE];
        copy_printable(name, sizeof name, argument);
        draft_set_name(f->draft, span_of(name));
    } else if (argument.length > 0 && (f->section == MPS_OBJSENSE || f->section == MPS_OBJNAME)) {
        read_data(f, &(mps_line){argument, .count = 1, .fields = {argument}});
    } else if (f->section >= MPS_QUADOBJ && f->section <= MPS_QCMATRIX) {
        f->quadratic_row = argument.length > 0          ? row_named(f, argument)
                           : f->section != MPS_QCMATRIX ? objective_row(f)
                                                        : NULL;
        if (!f->quadratic_row)
            REJECT(f->reader, line->text, "This section needs the name of its row after it.");
    }
}

/* A range R makes an L row [b - |R|, b] and a G row [b, b + |R|]. An E row goes by R's sign. */
static void add_constraint(const mps_file *f, mps_row *row) {
    double side = isnan(row->side) ? 0 : row->side;
    double width = !isnan(row->range) ? fabs(row->range) : row->type == 'e' ? 0 : HUGE_VAL;
    bool downwards = row->type == 'l' || (row->type == 'e' && row->range < 0);
    double step = downwards ? -width : width;
    double other = width >= INFINITE_BOUND        ? copysign(HUGE_VAL, step)
                   : fabs(side) >= INFINITE_BOUND ? side
                                                  : typed_sum(side, step);
    double lower = downwards ? other : side, upper = downwards ? side : other;
    if (row->condition)
        row_to_indicator(f->draft, row->condition, &row->terms, lower, upper, row->name, row->name);
    else
        row_to_constraint(f->draft, &row->terms, lower, upper, row->name, row->name);
}

/* PuLP gives the sense only in a first line "*SENSE:Maximize". */
static void read_sense_comment(const mps_file *f) {
    static const char mark[] = "*SENSE:Maximize";
    span body = f->reader->body;
    if (f->has_sense || body.length < strlen(mark) || memcmp(body.start, mark, strlen(mark)) != 0)
        return;
    f->draft->sense = RATIOD_MAXIMIZE;
    draft_warn(f->draft, "sense_from_comment",
               "The objective is maximised, as the file's first comment asks. Other solvers need "
               "an OBJSENSE section for that.");
}

static void finish(mps_file *f) {
    mps_row *objective = objective_row(f), none = {.side = NAN};
    objective = objective ? objective : &none;
    if (!isnan(objective->side) && objective->side != 0) {
        row_add_term(f->reader, &objective->terms, NO_VARIABLE, NO_VARIABLE, objective->side, -1);
        draft_warn_at(f->draft, objective->name, "objective_constant",
                      "The objective's right-hand side is subtracted, so its constant is %s. Some "
                      "solvers, such as GLPK, add it. The best point is the same either way.",
                      number_to_text(-objective->side).text);
    }
    row_to_objective(f->draft, &objective->terms);
    for (int i = 0; i < f->rows.count; i++)
        if (f->rows.items[i].type != 'n')
            add_constraint(f, &f->rows.items[i]);
    for (int k = 0; k < f->ordered_sets.count; k++)
        ordered_set_add(f->draft, &f->ordered_sets.items[k]);
    mps_settle_bounds(f->draft);
    read_sense_comment(f);
}

/* Files carry notes and other programs' data after ENDATA. More of the model would be lost there.
 */
static void skip_notes(reader *r, mps_scanner *scanner, size_t heading_indent) {
    for (mps_line line; mps_next(scanner, &line);)
        if (line.heading > MPS_NAME && line.heading < MPS_ENDATA && line.indent <= heading_indent)
            REJECT(r, line.text,
                   "The MPS file has another section after ENDATA. Move ENDATA to the end, or "
                   "remove the section.");
}

void read_mps(draft *d) {
    reader *r = d->reader;
    mps_scanner scanner = mps_open(r->body);
    mps_file f = {.draft = d, .reader = r};
    d->declared = true;
    mps_line line = {0};
    while (f.section != MPS_ENDATA && mps_next(&scanner, &line))
        if (line.heading == MPS_DATA)
            read_data(&f, &line);
        else
            open_section(&f, &line);
    if (f.section != MPS_ENDATA)
        REJECT(r, ((span){span_end(r->body), 0}), "The MPS file has no ENDATA. Is it cut short?");
    skip_notes(r, &scanner, line.indent);
    finish(&f);
}
