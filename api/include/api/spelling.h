/* Characters and numbers as the readers know them, for whoever else writes text. */
#ifndef API_SPELLING_H
#define API_SPELLING_H

#include <stddef.h>

/* The bytes of the text's first character; 0 if it is not valid UTF-8, or if the text is empty. */
size_t api_character_length(const char *text);

/* The fewest digits that read back as the same number. */
enum { API_NUMBER_SIZE = 32 };
void api_spell_number(double value, char text[API_NUMBER_SIZE]);

#endif
