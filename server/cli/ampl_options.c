#include "cli/ampl_options.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WORD_SIZE = 128 };

/* Takes the next name or value; "name=value" and "name value" mean the same. */
static bool take_word(const char **text, char word[WORD_SIZE]) {
    static const char separators[] = " \t\r\n=\"'";
    *text += strspn(*text, separators);
    size_t length = strcspn(*text, separators);
    snprintf(word, WORD_SIZE, "%.*s", (int)(length < WORD_SIZE ? length : WORD_SIZE - 1), *text);
    *text += length;
    return length > 0;
}

static bool read_list(const char *text, api_options *options, api_error *error) {
    for (char name[WORD_SIZE], value[WORD_SIZE]; take_word(&text, name);) {
        take_word(&text, value);
        if (strcmp(name, "wantsol") == 0) /* asks for the .sol file, which is always written */
            continue;
        const api_option *option = api_option_find(name, error);
        if (option && option->id >= API_OPTION_SOLUTIONS && option->id < API_OPTION_START) {
            snprintf(
                error->detail, sizeof error->detail,
                "A .sol file has no room for what %s gives. Use `ratiod solve` on the .nl file.",
                option->name);
            return false;
        }
        if (!option || !api_options_set(options, option->id, value, error))
            return false;
    }
    return true;
}

bool ampl_options_read(int count, char **words, api_options *options, api_error *error) {
    *options = api_default_options();
    const char *inherited = getenv("ratiod_options");
    if (inherited && !read_list(inherited, options, error))
        return false;
    for (int k = 0; k < count; k++)
        if (strcmp(words[k], "-AMPL") != 0 && !read_list(words[k], options, error))
            return false;
    return true;
}

void ampl_options_print(void) {
    for (api_option_id id = 0; id < API_OPTION_COUNT; id++)
        if (id < API_OPTION_SOLUTIONS)
            printf("%-12s  %s (default: %s)\n", api_option_table[id].name,
                   api_option_table[id].help, api_option_table[id].default_text);
}
