#include "api/limits.h"

#include <limits.h>
#include <stdint.h>

api_limits api_default_limits(void) {
    return (api_limits){.body = (size_t)64 << 20,
                        .memory = (size_t)1024 << 20,
                        .depth = 200,
                        .variables = 100000,
                        .constraints = 1000000,
                        .expansion = 2000000};
}

api_limits api_no_limits(void) {
    return (api_limits){.body = SIZE_MAX,
                        .memory = SIZE_MAX,
                        .depth = API_DEEPEST,
                        .variables = INT_MAX / 8,
                        .constraints = INT_MAX / 8,
                        .expansion = INT_MAX / 8};
}
