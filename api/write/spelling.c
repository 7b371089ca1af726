#include "api/spelling.h"

#include "base/number.h"

#include <string.h>

size_t api_character_length(const char *text) {
    enum { LONGEST_CHARACTER = 4 };
    return *text ? utf8_decode(text, text + strnlen(text, LONGEST_CHARACTER), &(uint32_t){0}) : 0;
}

void api_spell_number(double value, char text[API_NUMBER_SIZE]) {
    _Static_assert(API_NUMBER_SIZE >= sizeof(number_text), "it must fit");
    memcpy(text, number_to_text(value).text, sizeof(number_text));
}
