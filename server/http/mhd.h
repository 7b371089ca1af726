/* libmicrohttpd, loaded when the daemon starts. */
#ifndef SERVER_HTTP_MHD_H
#define SERVER_HTTP_MHD_H

#include <microhttpd.h>

#include "support/library.h"
#include "support/message.h"

// clang-format off
#define MHD_FUNCTIONS(X)                                                                           \
    X(MHD_start_daemon) X(MHD_quiesce_daemon) X(MHD_stop_daemon) X(MHD_get_connection_info)        \
    X(MHD_lookup_connection_value) X(MHD_get_connection_values) X(MHD_http_unescape)               \
    X(MHD_create_response_from_buffer) X(MHD_create_response_from_callback)                        \
    X(MHD_add_response_header) X(MHD_queue_response) X(MHD_destroy_response)                       \
    X(MHD_get_reason_phrase_for)
// clang-format on

typedef struct {
    MHD_FUNCTIONS(LIBRARY_POINTER)
} mhd_functions;

extern mhd_functions mhd;

bool mhd_load(message *error);

#endif
