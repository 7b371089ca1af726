/* `curl -d @file` strips a file of its line ends. What is left must never be taken for a model
 * that was typed on one line. */
#ifndef API_ONE_LINE_H
#define API_ONE_LINE_H

#include "reader/reader.h"

/* Fails if the body has no line end and could be read in another way with some. */
void refuse_lost_line_ends(reader *r);
/* After a fault: if the body seems to have lost its line ends, makes the error say so. */
void explain_lost_line_ends(reader *r);

#endif
