#include "cli/summary.h"

#include "support/json_fields.h"
#include "support/printable.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { MOST_VARIABLES = 40, MOST_ITEMS = 10, WIDEST_NAME = 24, TEXT_SIZE = 1024 };

static void print_text(FILE *out, const char *text) {
    char copy[TEXT_SIZE];
    fputs(printable_copy(copy, sizeof copy, text), out);
}

static void print_label(FILE *out, const json_t *item) {
    print_text(out, field_text(item, "label"));
}

static void print_figure(FILE *out, const json_t *result, const char *key, int digits) {
    if (json_is_number(json_object_get(result, key)))
        fprintf(out, "%-11s%.*g\n", key, digits, field_number(result, key));
}

static void print_gap(FILE *out, const json_t *result) {
    double gap = field_number(result, "gap"), share = field_number(result, "relative_gap");
    if (isnan(gap))
        return;
    fprintf(out, "%-11s%.2g", "gap", gap);
    if (share > 0)
        fprintf(out, " (relative %.2g)", share);
    fputc('\n', out);
}

static void print_headline(FILE *out, const json_t *result) {
    if (*field_text(result, "status")) {
        fprintf(out, "%-11s", "status");
        print_text(out, field_text(result, "status"));
        fputc('\n', out);
    }
    print_figure(out, result, "objective", 10);
    print_figure(out, result, "bound", 10);
    print_gap(out, result);
    double nodes = field_number(result, "nodes"), seconds = field_number(result, "seconds");
    fprintf(out, "%-11s%.0f node%s in ", "search", nodes, nodes == 1 ? "" : "s");
    if (seconds < 1)
        fprintf(out, "%.3g ms", seconds * 1000);
    else
        fprintf(out, "%.1f s", seconds);
    fputs(", method ", out);
    print_text(out, field_text(result, "method"));
    fputc('\n', out);
    if (*field_text(result, "message")) {
        fputc('\n', out);
        print_text(out, field_text(result, "message"));
        fputc('\n', out);
    }
}

static void print_remainder(FILE *out, size_t count, const char *what) {
    if (count)
        fprintf(out, "  and %zu %s\n", count, what);
}

static int name_width(json_t *point) {
    int widest = 0;
    const char *name;
    json_t *value;
    json_object_foreach(point, name, value) {
        int width = printable_width(name);
        if (width > widest && width <= WIDEST_NAME)
            widest = width;
    }
    return widest;
}

static void print_name(FILE *out, const char *name, int width) {
    int padding = width - printable_width(name);
    fputs("  ", out);
    print_text(out, name);
    fprintf(out, "%*s", padding > 0 ? padding : 0, "");
}

/* The few that lead among many, where the first of equals leads. */
typedef struct {
    size_t most, count;
    struct {
        const void *item;
        double rank;
    } kept[MOST_VARIABLES + 1];
} leaders;

static void offer(leaders *best, const void *item, double rank) {
    size_t k = best->count;
    for (; k > 0 && best->kept[k - 1].rank < rank; k--)
        best->kept[k] = best->kept[k - 1];
    best->kept[k].item = item;
    best->kept[k].rank = rank;
    best->count += best->count < best->most;
}

static bool leads(const leaders *best, const void *item) {
    for (size_t k = 0; k < best->count; k++)
        if (best->kept[k].item == item)
            return true;
    return false;
}

/* How far a value is from that of the base, which is 0 if there is none. */
static double distance(const json_t *value, const json_t *base, const char *name) {
    double was = json_number_value(json_object_get(base, name));
    double apart = fabs(json_number_value(value) - was);
    return !json_is_number(value) ? HUGE_VAL : apart > 1e-9 * fabs(was) ? apart : 0;
}

/* With a base, only what differs from it. A long point leaves out its zeros, and then the smallest,
 * though no plain name goes before an indexed one. */
static void print_point(FILE *out, const char *title, json_t *point, const json_t *base) {
    if (!json_object_size(point))
        return;
    fprintf(out, "\n%s\n", title);
    bool is_long = json_object_size(point) > MOST_VARIABLES;
    int width = name_width(point);
    leaders best = {.most = MOST_VARIABLES};
    size_t others = 0;
    const char *name;
    json_t *value;
    json_object_foreach(point, name, value) {
        double size = distance(value, base, name);
        if (size > 0 || !(is_long || base)) {
            offer(&best, name, strchr(name, '[') ? -1 / fmax(size, DBL_MIN) : size);
            others++;
        }
    }
    json_object_foreach(point, name, value) {
        if (!leads(&best, name))
            continue;
        print_name(out, name, width);
        fputs(" = ", out);
        if (json_is_number(value))
            fprintf(out, "%.10g\n", json_number_value(value) + 0.0);
        else
            fputs("undefined\n", out);
    }
    print_remainder(out, others - best.count, "more (--json prints all)");
    print_remainder(out, base ? 0 : json_object_size(point) - others, "at zero");
}

static void print_ratio(FILE *out, const json_t *ratio) {
    fprintf(out, "%-16.10g ", field_number(ratio, "value"));
    print_label(out, ratio);
}

static void print_dual(FILE *out, const json_t *item) {
    if (json_is_number(json_object_get(item, "dual")))
        fprintf(out, "  (dual %.6g)", field_number(item, "dual"));
}

static void print_binding(FILE *out, const json_t *constraint) {
    print_label(out, constraint);
    print_dual(out, constraint);
}

static void print_binding_bound(FILE *out, const json_t *bound) {
    const char *side = field_text(bound, "side");
    const char *relation = strcmp(side, "lower") == 0   ? ">="
                           : strcmp(side, "upper") == 0 ? "<="
                                                        : "==";
    print_text(out, field_text(bound, "name"));
    fprintf(out, " %s %.10g", relation, field_number(bound, "value"));
    print_dual(out, bound);
}

static void print_warning(FILE *out, const json_t *warning) {
    print_text(out, field_text(warning, "message"));
}

typedef struct {
    const char *title, *key, *count_key;
    size_t fewest, most; /* a list shorter than the fewest says nothing */
    void (*print_item)(FILE *out, const json_t *item);
} result_list;

static const result_list WARNINGS = {"warnings", "warnings", "", 1, MOST_VARIABLES, print_warning};

/* A conflict is shown whole, since a part of it proves nothing. */
static const result_list LISTS[] = {
    {"conflict: these cannot all hold", "conflict", "", 1, SIZE_MAX, print_label},
    {"ratios", "ratios", "ratio_count", 2, MOST_ITEMS, print_ratio},
    {"binding constraints", "binding", "binding_count", 1, MOST_ITEMS, print_binding},
    {"binding bounds", "binding_bounds", "binding_bound_count", 1, MOST_ITEMS, print_binding_bound},
};

/* One that is too long shows its largest duals, or else its start. */
static void print_list(FILE *out, const json_t *result, const result_list *list) {
    const json_t *items = json_object_get(result, list->key);
    if (json_array_size(items) < list->fewest)
        return;
    fprintf(out, "\n%s\n", list->title);
    size_t size = json_array_size(items), shown = 0;
    leaders best = {.most = list->most};
    for (size_t k = 0; size > list->most && k < size; k++) {
        const json_t *item = json_array_get(items, k);
        offer(&best, item, fabs(json_number_value(json_object_get(item, "dual"))));
    }
    for (; shown < size && shown < list->most; shown++) {
        fputs("  ", out);
        list->print_item(out, best.count ? best.kept[shown].item : json_array_get(items, shown));
        fputc('\n', out);
    }
    size_t count = *list->count_key ? field_count(result, list->count_key) : size;
    print_remainder(out, count > shown ? count - shown : 0, "more");
}

static void print_end(FILE *out, const json_t *range, const char *key, const char *infinity) {
    if (json_is_number(json_object_get(range, key)))
        fprintf(out, "%.8g", field_number(range, key));
    else
        fputs(infinity, out);
}

static void print_ranges(FILE *out, json_t *ranges) {
    if (json_object_size(ranges))
        fputs("\nranges\n", out);
    int width = name_width(ranges);
    const char *name;
    json_t *range;
    json_object_foreach(ranges, name, range) {
        print_name(out, name, width);
        fputs(" from ", out);
        print_end(out, range, "lower", "-inf");
        fputs(" to ", out);
        print_end(out, range, "upper", "inf");
        fputc('\n', out);
    }
}

/* Each shows only where it differs from the solution. */
static void print_alternatives(FILE *out, const json_t *result) {
    const json_t *list = json_object_get(result, "alternatives");
    json_t *solution = json_object_get(result, "solution");
    for (size_t k = 0; k < json_array_size(list); k++) {
        const json_t *other = json_array_get(list, k);
        char title[TEXT_SIZE];
        snprintf(title, sizeof title, "alternative %zu, with objective %.10g, changes", k + 1,
                 field_number(other, "objective"));
        print_point(out, title, json_object_get(other, "solution"), solution);
    }
}

void summary_print(FILE *out, json_t *result) {
    print_headline(out, result);
    print_list(out, result, &WARNINGS);
    print_point(out, "values", json_object_get(result, "values"), NULL);
    print_point(out, "solution", json_object_get(result, "solution"), NULL);
    print_point(out, "witness", json_object_get(result, "witness"), NULL);
    for (size_t i = 0; i < sizeof LISTS / sizeof *LISTS; i++)
        print_list(out, result, &LISTS[i]);
    print_ranges(out, json_object_get(result, "ranges"));
    print_alternatives(out, result);
}
