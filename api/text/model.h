/* The plain text model: an objective, constraints and declarations, a statement a line. */
#ifndef API_TEXT_MODEL_H
#define API_TEXT_MODEL_H

#include "draft/draft.h"

void read_text_model(draft *d);
/* For a draft that has a trace. */
void trace_text_model(draft *d);

#endif
