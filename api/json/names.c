#include "json/names.h"

span read_names(reader *r, node names) {
    size_t size = 1, used = 0;
    for (int k = 0; k < list_length(names); k++)
        size += read_string(r, list_item(names, k), "A name").length + 2;
    char *text = NEW(r, char, size);
    for (int k = 0; k < list_length(names); k++) {
        span name = read_string(r, list_item(names, k), "A name");
        if (k > 0) {
            text[used++] = ',';
            text[used++] = ' ';
        }
        memcpy(text + used, name.start, name.length);
        used += name.length;
    }
    return (span){text, used};
}
