#include "nl/read.h"

#include "algebra/choice.h"
#include "algebra/finish.h"
#include "nl/expression.h"
#include "nl/sets.h"
#include "reader/label.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    double lower, upper;
    span name, place;
    int complement; /* the variable that the row complements, counted from 1; or 0 */
} nl_range;

typedef struct {
    claim *claim;
    span name, place;
} nl_logical_row;

/* A constraint or the objective. Its nonlinear and linear parts come in separate segments. */
typedef struct {
    sum body;
    span place, name;
    bool has_expression, has_linear;
} nl_row;

typedef struct {
    draft *draft;
    nl_stream stream;
    nl_header header;
    nl_scope scope;
    nl_row *rows; /* the constraints, then the objective */
    nl_range *bounds, *sides;
    nl_logical_row *logical_rows;
    nl_sets sets;
    double *start;
    size_t nonzeros;
    char within[96];
} nl_file;

bool nl_recognise(span body, char form) {
    return body.length > 1 && *body.start == form &&
           (is_digit(body.start[1]) || line_end_length(body.start + 1, span_end(body)));
}

static void work_on(nl_file *f, const char *kind, span name, int index) {
    if (name.length > 0)
        snprintf(f->within, sizeof f->within, "%s %s", kind, shown(name).text);
    else
        snprintf(f->within, sizeof f->within, "%s %d", kind, index + 1);
    f->draft->reader->within = f->within;
}

static void work_on_row(nl_file *f, int index) {
    if (index < f->header.constraints)
        work_on(f, "constraint", f->rows[index].name, index);
    else
        f->draft->reader->within = "the objective";
}

static nl_row *read_row_index(nl_file *f, bool objective) {
    const nl_header *h = &f->header;
    return objective ? &f->rows[h->constraints + nl_index(&f->stream, h->objectives)]
                     : &f->rows[nl_index(&f->stream, h->constraints)];
}

static void read_row_expression(nl_file *f, bool objective) {
    nl_stream *s = &f->stream;
    nl_row *row = read_row_index(f, objective);
    if (row->has_expression)
        nl_fail(s, "this segment is repeated");
    if (objective)
        f->draft->sense = nl_index(s, 2) ? RATIOD_MAXIMIZE : RATIOD_MINIMIZE;
    row->has_expression = true;
    row->place = nl_place(s);
    row->name = nl_end_line(s);
    work_on_row(f, (int)(row - f->rows));
    sum value = nl_read_expression(s, &f->scope);
    sum_add(s->reader, &row->body, &value, ball_exact(1), row->place);
}

static void read_row_linear(nl_file *f, bool objective) {
    nl_stream *s = &f->stream;
    nl_row *row = read_row_index(f, objective);
    if (row->has_linear)
        nl_fail(s, "this segment is repeated");
    row->has_linear = true;
    int count = nl_index(s, INT_MAX);
    nl_end_line(s);
    nl_read_linear(s, count, f->header.variables, &row->body);
    f->nonzeros += (size_t)count;
}

static void read_shared(nl_file *f) {
    nl_stream *s = &f->stream;
    int limit = f->scope.variable_count + f->scope.shared_count;
    int index = nl_index(s, limit) - f->scope.variable_count, count = nl_index(s, INT_MAX);
    nl_index(s, INT_MAX);
    if (index < 0 || f->scope.shared[index].defined)
        nl_fail(s, "this expression's number is taken");
    work_on(f, "shared expression", nl_end_line(s), index);
    f->scope.shared[index] = nl_read_shared(s, &f->scope, count);
}

static void read_logical_row(nl_file *f) {
    nl_stream *s = &f->stream;
    int index = nl_index(s, f->header.logical_constraints);
    nl_logical_row *row = &f->logical_rows[index];
    if (row->claim)
        nl_fail(s, "this segment is repeated");
    row->place = nl_place(s);
    row->name = nl_end_line(s);
    work_on(f, "logical constraint", row->name, index);
    row->claim = nl_read_claim(s, &f->scope);
}

/* Only a row may complement a variable, so for a bound `variables` is 0. */
static nl_range scan_range(nl_stream *s, int variables) {
    char kind = nl_letter(s);
    nl_range range = {.lower = -HUGE_VAL, .upper = HUGE_VAL};
    if (kind == '5' && variables > 0) {
        nl_index(s, 4); /* which of its bounds are finite */
        range.complement = nl_index(s, variables + 1);
        if (range.complement == 0)
            nl_fail(s, "an index or a count is out of range");
    } else if (kind >= '0' && kind <= '4') {
        range.lower = kind == '1' || kind == '3' ? -HUGE_VAL : nl_real(s);
        range.upper = kind == '4' ? range.lower : kind >= '2' ? HUGE_VAL : nl_real(s);
    } else {
        nl_fail(s, "a bound must start with 0, 1, 2, 3 or 4");
    }
    range.place = nl_place(s);
    range.name = nl_end_line(s);
    return range;
}

static nl_range read_range(nl_file *f, int variables) {
    nl_range range = scan_range(&f->stream, variables);
    range.lower = draft_side(f->draft, range.lower, -1, range.place);
    range.upper = draft_side(f->draft, range.upper, +1, range.place);
    return range;
}

static void read_ranges(nl_file *f, nl_range **ranges, int count) {
    if (*ranges)
        nl_fail(&f->stream, "this segment is repeated");
    nl_end_line(&f->stream);
    *ranges = NEW(f->draft->reader, nl_range, count);
    for (int k = 0; k < count; k++)
        (*ranges)[k] = read_range(f, ranges == &f->sides ? f->header.variables : 0);
}

static void read_start(nl_file *f) {
    nl_stream *s = &f->stream;
    int count = nl_index(s, INT_MAX);
    nl_end_line(s);
    for (int k = 0; k < count; k++) {
        int index = nl_index(s, f->header.variables);
        f->start[index] = nl_real(s);
        nl_end_line(s);
    }
}

typedef enum { NO_VALUE, REAL_VALUE } value_kind;

static void skip_lines(nl_stream *s, int count, value_kind kind) {
    nl_end_line(s);
    for (int k = 0; k < count; k++) {
        nl_index(s, INT_MAX);
        if (kind == REAL_VALUE)
            nl_real(s);
        nl_end_line(s);
    }
}

static _Noreturn void refuse_function(nl_stream *s) {
    for (int k = 0; k < 3; k++)
        nl_integer(s, sizeof(int32_t));
    span name = nl_word(s);
    REJECT(s->reader, nl_place(s), "The imported function %s is not one that ratiod solves.",
           shown(name).text);
}

static void read_segment(nl_file *f) {
    nl_stream *s = &f->stream;
    char letter = nl_letter(s);
    if (letter == 'C' || letter == 'O')
        read_row_expression(f, letter == 'O');
    else if (letter == 'J' || letter == 'G')
        read_row_linear(f, letter == 'G');
    else if (letter == 'V')
        read_shared(f);
    else if (letter == 'r')
        read_ranges(f, &f->sides, f->header.constraints);
    else if (letter == 'b')
        read_ranges(f, &f->bounds, f->header.variables);
    else if (letter == 'x')
        read_start(f);
    else if (letter == 'd' || letter == 'k')
        skip_lines(s, nl_index(s, INT_MAX), letter == 'd' ? REAL_VALUE : NO_VALUE);
    else if (letter == 'S')
        nl_read_suffix(s, f->header.variables, &f->sets);
    else if (letter == 'L')
        read_logical_row(f);
    else if (letter == 'F')
        refuse_function(s);
    else
        nl_fail(s, "a segment must start here");
    s->reader->within = NULL;
}

/* Passes over a segment; false for the bounds, or for what read_segment will refuse. */
static bool skip_segment(nl_stream *s, const nl_header *h, char letter) {
    if (!letter || !strchr("CLOVJGxdkSr", letter))
        return false;
    if (letter == 'S') {
        nl_read_suffix(s, h->variables, NULL);
    } else if (letter == 'r') {
        nl_end_line(s);
        for (int k = 0; k < h->constraints; k++)
            scan_range(s, h->variables);
    } else {
        int first = nl_index(s, INT_MAX);
        int second = strchr("OVJG", letter) ? nl_index(s, INT_MAX) : 0;
        if (letter == 'V')
            nl_index(s, INT_MAX);
        int lines = strchr("xdk", letter) ? first : letter == 'O' ? 0 : second;
        skip_lines(s, lines, letter == 'k' ? NO_VALUE : REAL_VALUE);
        if (strchr("CLOV", letter))
            return nl_skip_expression(s);
    }
    return true;
}

/* The bounds follow the expressions, which need to know them. */
static void find_fixed_variables(nl_file *f) {
    nl_stream s = f->stream;
    char letter = 0;
    while (!nl_at_end(&s) && skip_segment(&s, &f->header, letter = nl_letter(&s)))
        continue;
    if (letter != 'b')
        return;
    nl_end_line(&s);
    double *fixed = NEW(s.reader, double, f->header.variables);
    for (int j = 0; j < f->header.variables; j++) {
        nl_range range = scan_range(&s, 0);
        fixed[j] = range.lower == range.upper && isfinite(range.lower) ? range.lower : NAN;
    }
    f->scope.fixed = fixed;
}

/* Everything announced takes at least a byte, so a small file cannot ask for much memory. */
static void make_room(nl_file *f) {
    const nl_header *h = &f->header;
    reader *r = f->draft->reader;
    draft_expect_variables(f->draft, h->variables, NOWHERE);
    draft_expect_constraints(f->draft, h->constraints + h->logical_constraints, NOWHERE);
    if ((size_t)h->variables + (size_t)h->constraints + (size_t)h->logical_constraints +
            (size_t)h->shared_expressions >
        r->body.length)
        nl_fail(&f->stream, "it is too short for what its header announces");
    if (h->both_integers > h->both_end ||
        h->constraints_integers > h->constraints_end - h->both_end ||
        h->objectives_integers > h->objectives_end - h->constraints_end ||
        h->binaries + h->linear_integers > h->variables - h->objectives_end)
        nl_fail(&f->stream, "the header's counts of variables do not add up");
    f->rows = NEW(r, nl_row, h->constraints + 1);
    for (int i = 0; i <= h->constraints; i++)
        f->rows[i] = (nl_row){.body = sum_constant(ball_exact(0))};
    f->logical_rows = NEW(r, nl_logical_row, h->logical_constraints);
    for (int i = 0; i < h->logical_constraints; i++)
        f->logical_rows[i].claim = NULL;
    f->start = NEW(r, double, h->variables);
    for (int j = 0; j < h->variables; j++)
        f->start[j] = NAN;
    f->scope = (nl_scope){f->draft, h->variables, h->shared_expressions,
                          NEW(r, nl_expression, h->shared_expressions), .fixed = NULL};
    for (int k = 0; k < h->shared_expressions; k++)
        f->scope.shared[k].defined = false;
}

static void check_whole(const nl_file *f) {
    const nl_header *h = &f->header;
    bool whole = (f->bounds || h->variables == 0) && (f->sides || h->constraints == 0) &&
                 f->nonzeros == (size_t)h->constraint_nonzeros + (size_t)h->objective_nonzeros;
    for (int i = 0; i < h->constraints + h->objectives; i++)
        whole &= f->rows[i].has_expression;
    for (int i = 0; i < h->logical_constraints; i++)
        whole &= f->logical_rows[i].claim != NULL;
    if (!whole)
        nl_fail(&f->stream, "it does not hold what its header announces, and may be cut short");
}

static bool among_last(int index, int count, int end) {
    return index < end && index >= end - count;
}

static ratiod_variable_type type_of(const nl_header *h, int j) {
    if (among_last(j, h->binaries, h->variables - h->linear_integers))
        return RATIOD_BINARY;
    bool integer = among_last(j, h->both_integers, h->both_end) ||
                   among_last(j, h->constraints_integers, h->constraints_end) ||
                   among_last(j, h->objectives_integers, h->objectives_end) ||
                   among_last(j, h->linear_integers, h->variables);
    return integer ? RATIOD_INTEGER : RATIOD_CONTINUOUS;
}

/* Writers may put each variable's name in a comment. These are used if all are fit and distinct. */
static bool add_named_variables(nl_file *f) {
    draft *d = f->draft;
    for (int j = 0; j < f->header.variables; j++) {
        span name = f->bounds[j].name;
        if (name.length == 0 || !is_printable_name(name) || draft_find(d, name) >= 0)
            return false;
        draft_add_variable(d, name, name);
    }
    return true;
}

static void add_variables(nl_file *f) {
    draft *d = f->draft;
    d->declared = true;
    if (!add_named_variables(f))
        draft_forget_variables(d);
    for (int j = 0; j < f->header.variables; j++) {
        if (j == d->variables.count)
            draft_add_numbered(d, NOWHERE);
        ratiod_variable *variable = &d->variables.items[j].variable;
        variable->lower = f->bounds[j].lower;
        variable->upper = f->bounds[j].upper;
        variable->type = type_of(&f->header, j);
        if (isfinite(f->start[j]))
            PUSH(d->reader, d->start, (start_value){span_of(variable->name), f->start[j]});
    }
}

static const char *label_of(reader *r, span name) {
    return name.length > 0 ? label_of_text(r, "", name) : NULL;
}

/* The body may be above 0 only where the variable is at its lower bound, and below 0 only at its
 * upper one. With no such bound, that is a side of the body's own row. */
static void add_complementarity(nl_file *f, int i, sum *body) {
    draft *d = f->draft;
    reader *r = d->reader;
    span place = f->rows[i].place;
    int j = f->sides[i].complement - 1;
    /* Named, it counts as defined, which its own row sees to. */
    const monomial_list *terms = &body->whole.monomials;
    if (body->fractions.count > 0 || polynomial_degree(&body->whole) > 1 ||
        (terms->count > 0 && terms->items[terms->count - 1].second >= FIRST_DEFINED))
        sum_name(d, body, place);
    body->poles.count = 0;
    for (int side = 0; side < 2; side++) {
        double bound = side ? f->bounds[j].upper : f->bounds[j].lower;
        if (isinf(bound)) {
            *(side ? &d->constraints.items[i].lower : &d->constraints.items[i].upper) = 0;
            continue;
        }
        claim *at_bound =
            claim_on_variable(r, j, side ? bound : -HUGE_VAL, side ? HUGE_VAL : bound, place);
        at_bound->side.is_bound = true;
        claim *held = claim_within(r, body, side ? 0 : -HUGE_VAL, side ? HUGE_VAL : 0, place);
        choice_add_part(d, claim_join(r, CLAIM_ANY, at_bound, held), i,
                        label_of(r, f->rows[i].name), place);
    }
}

/* These follow the file's own rows, which keep their numbers. */
static void add_choices(nl_file *f) {
    draft *d = f->draft;
    for (int i = 0; i < f->header.constraints; i++)
        if (f->sides[i].complement)
            add_complementarity(f, i, &f->rows[i].body);
    for (int i = 0; i < f->header.logical_constraints; i++) {
        const nl_logical_row *row = &f->logical_rows[i];
        choice_add(d, row->claim, label_of(d->reader, row->name), row->place);
    }
    nl_add_sets(d, &f->sets);
}

static void add_rows(nl_file *f) {
    draft *d = f->draft;
    for (int i = 0; i < f->header.constraints; i++) {
        nl_row *row = &f->rows[i];
        work_on_row(f, i);
        ratiod_constraint constraint = {.lower = f->sides[i].lower, .upper = f->sides[i].upper};
        ratio_list ratios = {0};
        sum_finish(d, &row->body, row->place, false, &ratios, &constraint.linear);
        constraint.ratios = ratios.items;
        constraint.ratio_count = ratios.count;
        constraint.label = label_of(d->reader, row->name);
        draft_add_constraint(d, &constraint, row->place);
    }
    nl_row *objective = &f->rows[f->header.constraints];
    work_on_row(f, f->header.constraints);
    sum_finish(d, &objective->body, objective->place, false, &d->objective, NULL);
    d->reader->within = NULL;
}

void read_nl(draft *d) {
    nl_file f = {.draft = d};
    f.stream = nl_open(d->reader, &f.header);
    make_room(&f);
    if (f.header.objectives_end > 0)
        find_fixed_variables(&f);
    while (!nl_at_end(&f.stream))
        read_segment(&f);
    check_whole(&f);
    if (f.header.name.length > 0 && !span_is(f.header.name, "unknown"))
        copy_printable(d->request->name, sizeof d->request->name, f.header.name);
    add_variables(&f);
    add_rows(&f);
    add_choices(&f);
}
