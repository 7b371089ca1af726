/* A sentence for a person about what went wrong. */
#ifndef SERVER_SUPPORT_MESSAGE_H
#define SERVER_SUPPORT_MESSAGE_H

#include <stdbool.h>

typedef struct {
    char text[1024];
} message;

/* Sets the text and returns false, for `return message_fail(...)`. */
__attribute__((format(printf, 2, 3))) bool message_fail(message *out, const char *format, ...);

/* Prints "ratiod: TEXT" on standard error and returns the exit status it is given. */
int message_report(const message *error, int exit_status);

#endif
