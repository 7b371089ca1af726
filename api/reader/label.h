/* Labels that quote the model's text. */
#ifndef API_LABEL_H
#define API_LABEL_H

#include "reader/reader.h"

enum { LABEL_SIZE = 100 };

/* An expression's text on one line, without comments, cut to a label's length. */
const char *label_of_text(reader *r, const char *prefix, span text);

/* As much of the text as a label takes, with each running index replaced by its value. */
span text_with_indices(reader *r, span text);

#endif
