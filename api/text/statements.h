/* Joining a text model's lines into statements. */
#ifndef API_STATEMENTS_H
#define API_STATEMENTS_H

#include "text/lines.h"

/* Reads a line and those that continue it, as one; false at the end. */
bool statement_next(line_scanner *scanner, line *statement);

#endif
