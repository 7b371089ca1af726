/* A form with the boundary "b", or any other body: as one request, and as a batch. */
#include "api/batch.h"
#include "promises.h"

enum { MOST_CASES = 8 };

static void check_case(const api_batch *batch, size_t k) {
    api_request request;
    api_error error;
    if (api_batch_read_case(batch, k, &small_limits, &request, &error)) {
        api_bytes text = api_batch_case(batch, k);
        json_t *overrides = json_loadb(text.bytes, text.size, JSON_DECODE_INT_AS_REAL, NULL);
        PROMISE(json_is_object(overrides));
        json_decref(overrides);
    } else {
        check_error(&error);
    }
    api_request_free(&request);
}

static void check_batch(const api_body *body) {
    api_error error;
    api_batch *batch = api_read_batch(body->bytes, body->size, &small_limits, MOST_CASES, &error);
    if (!batch) {
        check_error(&error);
        return;
    }
    PROMISE(api_batch_count(batch) >= 1 && api_batch_count(batch) <= MOST_CASES);
    for (size_t k = 0; k < api_batch_count(batch); k++)
        check_case(batch, k);
    api_batch_free(batch);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    api_body body;
    api_error error;
    api_upload upload = {(const char *)data, size,
                         .content_type = "multipart/form-data; boundary=b"};
    if (api_body_from_http(&upload, &small_limits, &body, &error)) {
        check_reading((const uint8_t *)body.bytes, body.size, NULL);
        check_batch(&body);
    } else {
        check_error(&error);
    }
    api_body_free(&body);
    return 0;
}
