#include "config/quantities.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char size_prefixes[] = "KMGT";
static const double largest_size = 0x1p60;

bool parse_integer(const char *text, int64_t lowest, int64_t highest, int64_t *value) {
    if (!isdigit((unsigned char)text[text[0] == '-']))
        return false;
    char *rest;
    errno = 0;
    long long number = strtoll(text, &rest, 10);
    if (*rest || errno || number < lowest || number > highest)
        return false;
    *value = number;
    return true;
}

/* What follows the number and any spaces, or null if there is no such number. */
static const char *leading_number(const char *text, double *value) {
    char *rest;
    *value = strtod(text, &rest);
    size_t length = (size_t)(rest - text);
    if (length == 0 || length > strspn(text, "0123456789.eE+-") || !isfinite(*value) || *value < 0)
        return NULL;
    return rest + strspn(rest, " ");
}

bool parse_number(const char *text, double *value) {
    const char *rest = leading_number(text, value);
    return rest && !*rest;
}

bool parse_size(const char *text, size_t *bytes) {
    double value;
    const char *unit = leading_number(text, &value);
    if (!unit)
        return false;
    const char *prefix = *unit ? strchr(size_prefixes, toupper((unsigned char)*unit)) : NULL;
    if (prefix) {
        value = ldexp(value, 10 * (int)(prefix - size_prefixes + 1));
        unit += strcasecmp(unit + 1, "iB") == 0 ? 2 : 1;
    }
    if ((*unit && strcasecmp(unit, "B") != 0) || value > largest_size)
        return false;
    *bytes = (size_t)value;
    return true;
}

bool parse_duration(const char *text, double *seconds) {
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"", 1}, {"s", 1}, {"m", 60}, {"h", 3600}, {"d", 86400}};
    const char *unit = leading_number(text, seconds);
    for (size_t i = 0; unit && i < sizeof units / sizeof *units; i++)
        if (strcmp(unit, units[i].name) == 0) {
            *seconds *= units[i].seconds;
            return isfinite(*seconds);
        }
    return false;
}

bool parse_switch(const char *text, bool *on) {
    static const char *const words[] = {"0", "1", "false", "true", "no", "yes", "off", "on"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (strcasecmp(text, words[i]) == 0) {
            *on = i % 2;
            return true;
        }
    return false;
}

size_text format_size(size_t bytes) {
    size_text result;
    int steps = 0;
    for (; bytes && bytes % 1024 == 0 && size_prefixes[steps]; steps++)
        bytes /= 1024;
    if (steps)
        snprintf(result.text, sizeof result.text, "%zu %ciB", bytes, size_prefixes[steps - 1]);
    else
        snprintf(result.text, sizeof result.text, "%zu bytes", bytes);
    return result;
}
