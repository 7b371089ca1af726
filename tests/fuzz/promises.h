/* What must hold for any input. A broken promise aborts, which the fuzzer reports. */
#ifndef FUZZ_PROMISES_H
#define FUZZ_PROMISES_H

#include "api/reply.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define PROMISE(condition) keep_promise(condition, #condition)
void keep_promise(bool kept, const char *what);

void check_error(const api_error *error);
/* Reads under small limits, checks the request or the error, and returns the error. */
api_error check_reading(const uint8_t *data, size_t size, void (*also)(const api_request *request));

#endif
