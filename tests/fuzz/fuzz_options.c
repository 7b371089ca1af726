/* Options, start points and numbers as they come in flags and query strings: any bytes at all. */
#include "promises.h"

#include "base/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void check_option(api_option_id id, const char *text) {
    api_options options = api_default_options(), again = options;
    api_error error;
    if (!api_options_set(&options, id, text, &error)) {
        check_error(&error);
        return;
    }
    char first[API_OPTION_TEXT_SIZE], second[API_OPTION_TEXT_SIZE];
    api_options_text(&options, id, first);
    PROMISE(api_options_set(&again, id, first, &error));
    api_options_text(&again, id, second);
    PROMISE(strcmp(first, second) == 0);
}

static void check_start(const char *text) {
    static const char model[] = "minimize x + y[1,2] + α\n";
    api_request request;
    api_error error;
    PROMISE(api_read_request(model, sizeof model - 1, NULL, &request, &error));
    if (api_request_set_start(&request, text, &error))
        PROMISE(request.start && !isinf(request.start[0]));
    else
        check_error(&error);
    api_request_free(&request);
}

static void check_number(const char *text) {
    double value = 0;
    const char *end = number_scan(text, text + strlen(text), &value);
    if (end == text || isnan(value) || strpbrk(text, "xX"))
        return;
    char *expected_end;
    PROMISE(value == strtod(text, &expected_end) && end == expected_end);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup(size ? (const char *)data : "", size);
    if (!text)
        return 0;
    api_error error;
    if (!api_option_find(text, &error))
        check_error(&error);
    for (api_option_id id = 0; id < API_OPTION_COUNT; id++)
        check_option(id, text);
    check_start(text);
    check_number(text);
    free(text);
    return 0;
}
