#include "cli/progress_line.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static const double REDRAW_SECONDS = 0.1;
enum { NUMBER_SIZE = 32, LINE_SIZE = 160, USUAL_WIDTH = 80 };

progress_line progress_line_create(bool wanted) {
    const char *terminal = getenv("TERM");
    bool can_erase = !terminal || strcmp(terminal, "dumb") != 0;
    return (progress_line){.enabled = wanted && can_erase && isatty(STDERR_FILENO)};
}

static const char *number_text(char text[NUMBER_SIZE], double value, int digits) {
    if (!isfinite(value))
        return "-";
    snprintf(text, NUMBER_SIZE, "%.*g", digits, value);
    return text;
}

static int terminal_width(void) {
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col : USUAL_WIDTH;
}

void progress_line_update(progress_line *line, const ratiod_progress *progress) {
    /* The clock starts again when a daemon retries a job. */
    if (!line->enabled || fabs(progress->seconds - line->drawn_at) < REDRAW_SECONDS)
        return;
    char best[NUMBER_SIZE], bound[NUMBER_SIZE], gap[NUMBER_SIZE], text[LINE_SIZE];
    snprintf(text, sizeof text, "%.1f s  best %s  bound %s  gap %s  nodes %" PRId64,
             progress->seconds, number_text(best, progress->objective, 8),
             number_text(bound, progress->bound, 8), number_text(gap, progress->gap, 2),
             progress->nodes);
    /* A line that wrapped could not be erased. */
    fprintf(stderr, "\r%.*s\033[K", terminal_width() - 1, text);
    line->drawn_at = progress->seconds;
    line->visible = true;
}

void progress_line_erase(progress_line *line) {
    if (line->visible)
        fputs("\r\033[K", stderr);
    line->visible = false;
}
