/* Shared libraries loaded on first use.
 *
 * Linking the HTTP and TLS libraries in the usual way would cost every `ratiod solve` several
 * milliseconds, which is more than most solves take. List the functions that are needed:
 *
 *     #define FUNCTIONS(X) X(curl_easy_init) X(curl_easy_perform)
 *     static struct { FUNCTIONS(LIBRARY_POINTER) } curl;
 *     library_load("libcurl.so.4", FUNCTIONS(LIBRARY_NAME), &curl);
 *
 * and call them, with their own types, as curl.curl_easy_init().
 */
#ifndef SERVER_SUPPORT_LIBRARY_H
#define SERVER_SUPPORT_LIBRARY_H

#define LIBRARY_POINTER(function) __typeof__(function) *(function);
#define LIBRARY_NAME(function) #function "\0"

/* Fills the table of pointers. Returns null, or a message that says what is missing. */
const char *library_load(const char *file, const char *names, void *table);

#endif
