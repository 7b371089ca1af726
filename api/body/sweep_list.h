/* A sweep's values as people list them: "0.1,0.2", "1 000, 2 000", "0,5; 1,5" or "tech, oil". */
#ifndef API_SWEEP_LIST_H
#define API_SWEEP_LIST_H

#include "data/cell.h"
#include "document/document.h"

/* Refuses a list whose commas may as well be decimal or thousands marks. */
node sweep_list(reader *r, span name, node given);

/* As in a table, one number's marks may settle another's. */
number_habits sweep_habits(span text, char separator);

/* Takes the text up to the next separator, trimmed. After the last part, the rest is NOWHERE. */
span sweep_take_part(span *text, char separator);

#endif
