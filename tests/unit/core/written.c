#include "written.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_TERMS = 16, MOST_RATIOS = 8 };

typedef struct {
    int index[MOST_TERMS], rows[MOST_TERMS], cols[MOST_TERMS];
    double value[MOST_TERMS], values[MOST_TERMS];
} storage;

typedef struct {
    int count;
    ratiod_ratio ratios[MOST_RATIOS];
    storage numerators[MOST_RATIOS], denominators[MOST_RATIOS];
} parsed_sum;

static void require(bool condition) {
    if (!condition)
        abort();
}

/* The variable at the cursor, which then moves past it; or -1. */
static int read_variable(const written *text, const char **cursor) {
    for (int j = 0; j < WRITTEN_ROOM && text->variables[j].name; j++)
        if (text->variables[j].name[0] == **cursor) {
            ++*cursor;
            return j;
        }
    return -1;
}

static double read_coefficient(const char **cursor) {
    double sign = **cursor == '-' ? -1 : 1;
    *cursor += strspn(*cursor, "+- ");
    size_t length = strspn(*cursor, "0123456789.");
    if (length == 0)
        return sign;
    if (length == 1 && **cursor == '0') { /* strtod would take "0x" for hexadecimal */
        ++*cursor;
        return 0;
    }
    char *end = NULL;
    double size = strtod(*cursor, &end);
    *cursor = end;
    return sign * size;
}

static ratiod_quadratic read_polynomial(const written *text, const char **cursor, storage *room) {
    ratiod_quadratic f = {
        {0, room->index, room->value, 0}, 0, room->rows, room->cols, room->values, 0, NULL};
    for (int terms = 0; !strchr("/;", *(*cursor += strspn(*cursor, " "))); terms++) {
        require(terms < MOST_TERMS);
        double coefficient = read_coefficient(cursor);
        int first = read_variable(text, cursor), second = read_variable(text, cursor);
        if (first < 0) {
            f.linear.constant += coefficient;
        } else if (second < 0) {
            room->index[f.linear.count] = first;
            room->value[f.linear.count++] = coefficient;
        } else {
            room->rows[f.entry_count] = first;
            room->cols[f.entry_count] = second;
            room->values[f.entry_count++] = coefficient;
        }
    }
    return f;
}

static void read_sum(const written *text, const char *cursor, parsed_sum *sum) {
    for (sum->count = 0; cursor && *cursor; sum->count++) {
        require(sum->count < MOST_RATIOS);
        ratiod_ratio *r = &sum->ratios[sum->count];
        *r = (ratiod_ratio){.weight = 1, .denominator.linear.constant = 1};
        r->numerator = read_polynomial(text, &cursor, &sum->numerators[sum->count]);
        if (*cursor == '/') {
            cursor++;
            r->denominator = read_polynomial(text, &cursor, &sum->denominators[sum->count]);
        }
        cursor += *cursor == ';';
    }
}

static void add_constraint(ratiod_problem *problem, const written *text, int i) {
    parsed_sum sum;
    read_sum(text, text->constraints[i].sum, &sum);
    ratiod_constraint constraint = {.lower = text->constraints[i].lower,
                                    .upper = text->constraints[i].upper};
    if (sum.count == 1 && !strchr(text->constraints[i].sum, '/') &&
        sum.ratios[0].numerator.entry_count == 0) {
        constraint.linear = sum.ratios[0].numerator.linear;
    } else {
        constraint.ratio_count = sum.count;
        constraint.ratios = sum.ratios;
    }
    require(ratiod_add_constraint(problem, &constraint) == RATIOD_OK);
}

ratiod_problem *written_problem(const written *text) {
    ratiod_problem *problem = ratiod_problem_create();
    require(problem != NULL);
    ratiod_set_sense(problem, text->sense);
    for (int j = 0; j < WRITTEN_ROOM && text->variables[j].name; j++) {
        const char *name = text->variables[j].name;
        bool whole = text->integers && strstr(text->integers, name);
        ratiod_variable variable = {name, text->variables[j].lower, text->variables[j].upper,
                                    whole ? RATIOD_INTEGER : RATIOD_CONTINUOUS};
        require(ratiod_add_variable(problem, &variable) == RATIOD_OK);
    }
    parsed_sum sum;
    read_sum(text, text->objective, &sum);
    for (int i = 0; i < sum.count; i++)
        require(ratiod_add_ratio(problem, &sum.ratios[i]) == RATIOD_OK);
    for (int i = 0; i < WRITTEN_ROOM && text->constraints[i].sum; i++)
        add_constraint(problem, text, i);
    return problem;
}
