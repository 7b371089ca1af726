#include "support/message.h"

#include <stdarg.h>
#include <stdio.h>

bool message_fail(message *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(out->text, sizeof out->text, format, arguments);
    va_end(arguments);
    return false;
}

int message_report(const message *error, int exit_status) {
    fprintf(stderr, "ratiod: %s\n", error->text);
    return exit_status;
}
