#include "draft/warnings.h"

#include "base/fault.h"
#include "draft/places.h"

#include <stdlib.h>
#include <string.h>

void draft_warn_at(const draft *d, span place, const char *code, const char *format, ...) {
    api_request *request = d->request;
    if (request->warning_count == API_MOST_WARNINGS)
        return;
    api_warning *grown =
        realloc(request->warnings, (size_t)(request->warning_count + 1) * sizeof *grown);
    if (!grown)
        reader_fail(d->reader, API_NO_MEMORY, NOWHERE, "There is not enough memory for a warning.");
    request->warnings = grown;

    api_error formatted;
    va_list arguments;
    va_start(arguments, format);
    fault_vset(&formatted, API_OK, format, arguments);
    va_end(arguments);
    api_warning *warning = &grown[request->warning_count++];
    *warning = (api_warning){.code = code, .place = place_in_body(d->reader, place)};
    memcpy(warning->message, formatted.detail, sizeof warning->message);
}
