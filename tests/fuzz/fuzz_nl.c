/* The .nl reader, text and binary. Whatever it accepts must be answerable with a .sol file. */
#include "promises.h"

#include "api/sol.h"

#include <stdlib.h>

static const uint8_t *input;
static size_t input_size;

static void check_answerable(const api_request *request) {
    if (request->format != API_FORMAT_NL)
        return;
    double *x = calloc((size_t)ratiod_variable_count(request->problem), sizeof *x);
    json_t *result = api_run_json(request, NULL, &(ratiod_result){.solution = x});
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    PROMISE(api_write_sol(out, input, input_size, request->problem, result));
    fclose(out);
    free(text);
    json_decref(result);
    free(x);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    input = data;
    input_size = size;
    check_reading(data, size, check_answerable);
    return 0;
}
