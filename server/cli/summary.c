#include "cli/summary.h"

#include "support/printable.h"

#include <stdbool.h>
#include <string.h>

enum { MOST_VARIABLES = 40, MOST_ITEMS = 10, WIDEST_NAME = 24, LABEL_SIZE = 62, TEXT_SIZE = 1024 };

static int character_count(const char *text) {
    int count = 0;
    for (; *text; text++)
        count += ((unsigned char)*text & 0xC0) != 0x80;
    return count;
}

static void print_text(FILE *out, const char *text) {
    char copy[TEXT_SIZE];
    fputs(printable_copy(copy, sizeof copy, text), out);
}

static void print_label(FILE *out, const json_t *item) {
    char copy[LABEL_SIZE];
    fputs(printable_copy(copy, sizeof copy, json_string_value(json_object_get(item, "label"))),
          out);
}

static const char *text_field(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static double number_field(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key)) + 0.0; /* no negative zero */
}

static void print_figure(FILE *out, const json_t *result, const char *key, int digits) {
    if (json_is_number(json_object_get(result, key)))
        fprintf(out, "%-11s%.*g\n", key, digits, number_field(result, key));
}

static void print_headline(FILE *out, const json_t *result) {
    fprintf(out, "%-11s", "status");
    print_text(out, text_field(result, "status"));
    fputc('\n', out);
    print_figure(out, result, "objective", 10);
    print_figure(out, result, "bound", 10);
    print_figure(out, result, "gap", 2);
    double nodes = number_field(result, "nodes"), seconds = number_field(result, "seconds");
    fprintf(out, "%-11s%.0f node%s in ", "search", nodes, nodes == 1 ? "" : "s");
    if (seconds < 1)
        fprintf(out, "%.3g ms", seconds * 1000);
    else
        fprintf(out, "%.1f s", seconds);
    fputs(", method ", out);
    print_text(out, text_field(result, "method"));
    fputc('\n', out);
    if (*text_field(result, "message")) {
        fputc('\n', out);
        print_text(out, text_field(result, "message"));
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
        int width = character_count(name);
        if (width > widest && width <= WIDEST_NAME)
            widest = width;
    }
    return widest;
}

/* A long point leaves out its zeros, and then its end. */
static void print_point(FILE *out, const char *title, json_t *point) {
    if (!json_object_size(point))
        return;
    fprintf(out, "\n%s\n", title);
    bool is_long = json_object_size(point) > MOST_VARIABLES;
    int width = name_width(point);
    size_t others = 0, zeros = 0;
    const char *name;
    json_t *value;
    json_object_foreach(point, name, value) {
        if (is_long && json_number_value(value) == 0) {
            zeros++;
        } else if (others++ < MOST_VARIABLES) {
            int padding = width - character_count(name);
            fputs("  ", out);
            print_text(out, name);
            fprintf(out, "%*s = %.10g\n", padding > 0 ? padding : 0, "",
                    json_number_value(value) + 0.0);
        }
    }
    print_remainder(out, others > MOST_VARIABLES ? others - MOST_VARIABLES : 0,
                    "more (--json prints all)");
    print_remainder(out, zeros, "at zero");
}

static void print_ratio(FILE *out, const json_t *ratio) {
    fprintf(out, "%-16.10g ", number_field(ratio, "value"));
    print_label(out, ratio);
}

static void print_binding_bound(FILE *out, const json_t *bound) {
    const char *side = text_field(bound, "side");
    const char *relation = strcmp(side, "lower") == 0   ? ">="
                           : strcmp(side, "upper") == 0 ? "<="
                                                        : "==";
    print_text(out, text_field(bound, "name"));
    fprintf(out, " %s %.10g", relation, number_field(bound, "value"));
}

typedef struct {
    const char *title, *key, *count_key;
    size_t fewest; /* a shorter list says nothing */
    void (*print_item)(FILE *out, const json_t *item);
} result_list;

static const result_list LISTS[] = {
    {"ratios", "ratios", "ratio_count", 2, print_ratio},
    {"binding constraints", "binding", "binding_count", 1, print_label},
    {"binding bounds", "binding_bounds", "binding_bound_count", 1, print_binding_bound},
};

static void print_list(FILE *out, const json_t *result, const result_list *list) {
    const json_t *items = json_object_get(result, list->key);
    if (json_array_size(items) < list->fewest)
        return;
    fprintf(out, "\n%s\n", list->title);
    size_t shown = 0;
    for (; shown < json_array_size(items) && shown < MOST_ITEMS; shown++) {
        fputs("  ", out);
        list->print_item(out, json_array_get(items, shown));
        fputc('\n', out);
    }
    json_int_t count = json_integer_value(json_object_get(result, list->count_key));
    print_remainder(out, count > (json_int_t)shown ? (size_t)count - shown : 0, "more");
}

void summary_print(FILE *out, json_t *result) {
    print_headline(out, result);
    print_point(out, "solution", json_object_get(result, "solution"));
    print_point(out, "witness", json_object_get(result, "witness"));
    for (size_t i = 0; i < sizeof LISTS / sizeof *LISTS; i++)
        print_list(out, result, &LISTS[i]);
}
