#ifndef API_UTF8_H
#define API_UTF8_H

#include <stddef.h>

/* How many of the bytes come before the first that is null or is not valid UTF-8. */
size_t api_utf8_length(const char *bytes, size_t size);

#endif
