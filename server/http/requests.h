/* The life of a request, as libmicrohttpd's callbacks. Their context is the service. */
#ifndef SERVER_HTTP_REQUESTS_H
#define SERVER_HTTP_REQUESTS_H

#include <microhttpd.h>

/* libmicrohttpd keeps a request's head, its index of it and the reply's head in one block. */
enum { LARGEST_HEAD = 30 << 10, CONNECTION_MEMORY = 32 << 10 };

void on_connection(void *context, struct MHD_Connection *wire, void **socket_state,
                   enum MHD_ConnectionNotificationCode event);

/* Called with the head, with each piece of the body, and once more at its end. */
enum MHD_Result on_request(void *context, struct MHD_Connection *wire, const char *path,
                           const char *method, const char *version, const char *upload,
                           size_t *upload_size, void **state);

void on_request_end(void *context, struct MHD_Connection *wire, void **state,
                    enum MHD_RequestTerminationCode how);

#endif
