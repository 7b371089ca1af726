/* Models in the model language, for the tests that link the reader. */
#ifndef TESTS_MODEL_TEXT_H
#define TESTS_MODEL_TEXT_H

#include "api/request.h"
#include "expect.h"

#include <string.h>

static inline api_request read_model(const char *text) {
    api_request request;
    api_error error;
    api_limits limits = api_no_limits();
    if (!api_read_request(text, strlen(text), &limits, &request, &error))
        fail_msg("%s", error.detail);
    return request;
}

#endif
