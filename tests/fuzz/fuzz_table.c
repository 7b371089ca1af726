/* CSV and JSON as a table, for models that use its keys, its cells and its columns. */
#include "promises.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const models[] = {
        "minimize sum(t[i,j]*x[i]*y[j] for i in t for j in t[i])\n",
        "min sum(t.v[i]*x[i] for i in t if t.kind[i] != \"a\")\nx[t.kind[i]] >= 0 for i in t\n",
        "minimize sum(t[i]*x[i] for i in t)\n",
        "min sum(t.v[i,j]*x[i,j] for n in distinct(t.from) for (i,j) in t if i == n)\n",
        "param t by id\nmin sum(t.v[previous(i)]*x[i] for i in t if i != first(t))\n",
        "param t by row\nmin len(t)*t[1,1]*x[last(columns(t))]\n"};
    api_file table = {.name = "t", .bytes = (const char *)data, .size = size};
    for (size_t k = 0; k < sizeof models / sizeof *models; k++)
        check_parts(&(api_parts){.model = {.bytes = models[k], .size = strlen(models[k])},
                                 .tables = &table,
                                 .table_count = 1});
    return 0;
}
