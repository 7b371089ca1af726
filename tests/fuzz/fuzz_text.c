/* The text model's reader. Each input is also tried as an objective, to reach the algebra sooner.
 */
#include "promises.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char lead[] = "minimize\n";
    check_reading(data, size, NULL);
    size_t length = sizeof lead - 1;
    uint8_t *model = malloc(length + size);
    if (!model)
        return 0;
    memcpy(model, lead, length);
    memcpy(model + length, data, size);
    check_reading(model, length + size, NULL);
    free(model);
    return 0;
}
