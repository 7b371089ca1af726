/* Building JSON so that running out of memory needs checking only once, at the end. */
#ifndef API_WRITE_BUILD_H
#define API_WRITE_BUILD_H

#include <jansson.h>
#include <math.h>

/* Each takes over `value`. If it or the container is null, or there is no memory, the container is
 * released and becomes null. */
static inline void put(json_t **object, const char *key, json_t *value) {
    if (json_object_set_new(*object, key, value) != 0) {
        json_decref(*object);
        *object = NULL;
    }
}

static inline void append(json_t **array, json_t *value) {
    if (json_array_append_new(*array, value) != 0) {
        json_decref(*array);
        *array = NULL;
    }
}

/* Adding zero turns -0 into 0. */
static inline json_t *number_json(double value) {
    return isfinite(value) ? json_real(value + 0.0) : json_null();
}

static inline json_t *label_json(const char *label) {
    return label ? json_string(label) : json_null();
}

#endif
