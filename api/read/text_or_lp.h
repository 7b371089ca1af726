/* An LP file's variables are non-negative by default and a text model's are free, so the two can
 * read the same bytes differently. */
#ifndef API_TEXT_OR_LP_H
#define API_TEXT_OR_LP_H

#include "draft/draft.h"

/* Reads the body as LP if it is valid LP, labels its objective and closes with End; or if it closes
 * with End and has LP's comments. Otherwise, or if `is_text`, reads it as a text model. Sets
 * the request's format. */
void read_text_or_lp(draft *d, bool is_text);

#endif
