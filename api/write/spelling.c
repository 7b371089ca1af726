#include "api/spelling.h"

#include "base/number.h"

#include <stdio.h>
#include <string.h>

size_t api_character_length(const char *text) {
    enum { LONGEST_CHARACTER = 4 };
    return *text ? utf8_decode(text, text + strnlen(text, LONGEST_CHARACTER), &(uint32_t){0}) : 0;
}

void api_spell_number(double value, char text[API_NUMBER_SIZE]) {
    snprintf(text, API_NUMBER_SIZE, "%s", number_to_text(value).text);
}
