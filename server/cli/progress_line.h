/* One line on standard error that is redrawn as a solve goes on. Silent unless on a terminal. */
#ifndef SERVER_CLI_PROGRESS_LINE_H
#define SERVER_CLI_PROGRESS_LINE_H

#include "ratiod.h"

typedef struct {
    bool enabled, visible;
    double drawn_at; /* in seconds of solving */
} progress_line;

progress_line progress_line_create(bool wanted);
void progress_line_update(progress_line *line, const ratiod_progress *progress);
void progress_line_erase(progress_line *line);

#endif
