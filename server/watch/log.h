/* The daemon's log: one JSON object a line, on standard error. */
#ifndef SERVER_WATCH_LOG_H
#define SERVER_WATCH_LOG_H

#include "support/json_text.h"

/* Opens an entry with its time and event. Add members with json_text_member, then call log_end. */
buffer log_begin(const char *event);
void log_end(buffer *entry);

/* An entry with only a message. */
void log_message(const char *event, const char *text);

#endif
