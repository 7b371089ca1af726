/* Filling in an api_error. */
#ifndef API_FAULT_H
#define API_FAULT_H

#include "api/error.h"
#include "base/span.h"

#include <stdarg.h>

/* Resets the error, if there is one, to this kind and detail. Returns false. */
__attribute__((format(printf, 3, 4))) bool fault_set(api_error *error, api_error_kind kind,
                                                     const char *format, ...);
__attribute__((format(printf, 3, 0))) void fault_vset(api_error *error, api_error_kind kind,
                                                      const char *format, va_list arguments);

/* Sets the line, column, length and excerpt of a place within the body. */
void fault_locate(api_error *error, span body, span place);

#endif
