/* Text without its letter case. */
#ifndef API_FOLD_H
#define API_FOLD_H

#include "base/span.h"

enum { LONGEST_FOLDED = 512 };

typedef struct {
    int32_t codes[LONGEST_FOLDED + 1];
} fold_buffer;

/* Trimmed, case-folded and normalised. What is too long for the buffer is only trimmed. */
span fold(span text, fold_buffer *buffer);

#endif
