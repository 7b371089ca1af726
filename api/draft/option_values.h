/* Options as the readers meet them. */
#ifndef API_OPTION_VALUES_H
#define API_OPTION_VALUES_H

#include "draft/draft.h"

const api_option *option_named(reader *r, span name);
/* Sets any option but the start. Each may be given once. */
void option_read(draft *d, const api_option *option, span value, span place);

/* Each reads a list such as "a = 1, b = 2". */
void options_read_list(draft *d, span text);
void start_read_list(draft *d, span text);

#endif
