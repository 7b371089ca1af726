/* The words for senses and types, as they are read and written. */
#ifndef API_WORDS_H
#define API_WORDS_H

#include "base/span.h"
#include "ratiod.h"

const char *sense_name(ratiod_sense sense);
bool sense_from_word(span word, ratiod_sense *sense);
const char *variable_type_name(ratiod_variable_type type);

#endif
