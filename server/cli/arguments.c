#include "cli/arguments.h"

#include "api/nearest.h"
#include "cli/report.h"
#include "config/quantities.h"
#include "support/message.h"

#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { FLAG_SIZE = 64, MOST_FLAGS = 64, HELP_COLUMN = 26, HELP_WIDTH = 80 };

typedef struct {
    const char *command;
    const flag *table;
    char *values;
    arguments *rest;
    int argc, at;
    char **argv;
} scanner;

bool arguments_refuse(const char *command, const char *format, ...) {
    message cause;
    va_list values;
    va_start(values, format);
    vsnprintf(cause.text, sizeof cause.text, format, values);
    va_end(values);
    report_usage(command, cause.text);
    return false;
}

static bool append(const scanner *self, argument_list *list, const char *text) {
    if (!list->items)
        list->items = (const char **)calloc((size_t)self->argc, sizeof *list->items);
    if (!list->items)
        return arguments_refuse(self->command, "%s", strerror(ENOMEM));
    list->items[list->count++] = text;
    return true;
}

static const flag *find_flag(const flag *table, const char *name) {
    for (const flag *each = table; each->name; each++)
        if (strcmp(each->name, name) == 0 || (each->letter && *name == each->letter && !name[1]))
            return each;
    return NULL;
}

static bool set_flag(const scanner *self, const flag *entry, const char *value) {
    void *field = self->values + entry->offset;
    int64_t number;
    if (entry->kind == FLAG_LIST)
        return append(self, field, value);
    if (entry->kind == FLAG_INTEGER && *value == '+')
        value++;
    if (entry->kind == FLAG_INTEGER && !parse_integer(value, INT_MIN, INT_MAX, &number))
        return arguments_refuse(self->command, "--%s takes a whole number, not '%s'", entry->name,
                                value);
    *(const char **)field = value;
    return true;
}

/* The error is the solver options' own, which names the nearest of them. */
static bool refuse_unknown(const scanner *self, const char *name, const api_error *error) {
    const char *names[MOST_FLAGS];
    size_t count = 0;
    for (; count < API_OPTION_COUNT; count++)
        names[count] = api_option_table[count].flag;
    for (const flag *each = self->table; each->name && count < MOST_FLAGS; each++)
        names[count++] = each->name;
    const char *nearest = api_nearest(name, names, count);
    if (nearest && find_flag(self->table, nearest))
        return arguments_refuse(self->command, "there is no flag --%s. The nearest is --%s.", name,
                                nearest);
    return arguments_refuse(self->command, "--%s: %s", name, error->detail);
}

/* `value` is null if the arguments ran out. */
static bool set_value(const scanner *self, const char *name, const char *value) {
    api_error error;
    const flag *entry = find_flag(self->table, name);
    const api_option *option = entry ? NULL : api_option_find(name, &error);
    if (!entry && !option)
        return refuse_unknown(self, name, &error);
    if (!value)
        return arguments_refuse(self->command, "--%s needs a value", name);
    if (entry)
        return set_flag(self, entry, value);
    if (option->id == API_OPTION_START)
        self->rest->start = value;
    else if (!api_options_set(&self->rest->options, option->id, value, &error))
        return arguments_refuse(self->command, "--%s: %s", name, error.detail);
    return true;
}

static bool *find_switch(const scanner *self, const char *name) {
    if (strcmp(name, "help") == 0 || strcmp(name, "h") == 0)
        return &self->rest->help;
    const flag *entry = find_flag(self->table, name);
    return entry && entry->kind == FLAG_SWITCH ? (bool *)(self->values + entry->offset) : NULL;
}

/* Steps over the flag's value if that is a separate argument. */
static bool read_flag(scanner *self) {
    const char *word = self->argv[self->at], *text = word + (word[1] == '-' ? 2 : 1);
    const char *equals = strchr(text, '=');
    char name[FLAG_SIZE];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(text, "="), text);

    bool *is_on = find_switch(self, name);
    if (is_on) {
        *is_on = true;
        return !equals || arguments_refuse(self->command, "--%s takes no value", name);
    }
    if (equals)
        return set_value(self, name, equals + 1);
    return set_value(self, name, ++self->at < self->argc ? self->argv[self->at] : NULL);
}

bool arguments_read(const char *command, const flag *table, int argc, char **argv, void *values,
                    arguments *rest) {
    *rest = (arguments){.options = api_default_options()};
    scanner self = {command, table, values, rest, argc, 1, argv};
    bool valid = true;
    for (bool flags_ended = false; valid && self.at < argc && !rest->help; self.at++) {
        const char *word = argv[self.at];
        if (flags_ended || word[0] != '-' || !word[1])
            valid = append(&self, &rest->operands, word);
        else if (strcmp(word, "--") == 0)
            flags_ended = true;
        else
            valid = read_flag(&self);
    }
    return valid;
}

void arguments_free(const flag *table, void *values, arguments *rest) {
    for (const flag *each = table; each->name; each++)
        if (each->kind == FLAG_LIST)
            free((void *)((argument_list *)((char *)values + each->offset))->items);
    free((void *)rest->operands.items);
}

void arguments_print_entry(FILE *out, const char *usage, const char *help) {
    /* However long the usage, two spaces end it: the man page is made by splitting there. */
    int column = fprintf(out, "  %-*s ", HELP_COLUMN - 4, usage);
    while (*help) {
        int length = (int)strcspn(help, " ");
        if (column > HELP_COLUMN && column + 1 + length > HELP_WIDTH)
            column = fprintf(out, "\n%*s", HELP_COLUMN - 1, "") - 1;
        column += fprintf(out, " %.*s", length, help);
        help += length + (help[length] == ' ');
    }
    fputc('\n', out);
}

void arguments_print_flags(FILE *out, const flag *table) {
    for (const flag *each = table; each->name; each++) {
        char usage[FLAG_SIZE];
        int length = each->letter ? snprintf(usage, sizeof usage, "-%c, ", each->letter) : 0;
        snprintf(usage + length, sizeof usage - (size_t)length, "--%s %s", each->name,
                 each->argument);
        arguments_print_entry(out, usage, each->help);
    }
    arguments_print_entry(out, "-h, --help", "show this help");
}

void arguments_print_option(FILE *out, api_option_id id) {
    const api_option *option = &api_option_table[id];
    char usage[FLAG_SIZE], help[API_DETAIL_SIZE];
    snprintf(usage, sizeof usage, "--%s %s", option->flag, option->argument);
    snprintf(help, sizeof help, "%s (default: %s)", option->help, option->default_text);
    arguments_print_entry(out, usage, help);
}
