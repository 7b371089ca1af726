/* Text whose meaning is in doubt only once all the variables are known. */
#ifndef API_DOUBTS_H
#define API_DOUBTS_H

#include "draft/draft.h"

void doubts_note_number(draft *d, span number);
/* Fails on the first doubt, and warns of likely slips. */
void doubts_check(draft *d);
_Noreturn void fail_keyword_or_variable(reader *r, span word);

#endif
