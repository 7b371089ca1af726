#include <stdlib.h>
double tune(const char *name, double value);
double tune(const char *name, double value) {
    static _Thread_local struct { const char *name; const char *text; double v; } seen[128];
    int k = 0;
    while (seen[k].name && seen[k].name != name) k++;
    if (!seen[k].name) { seen[k].name = name; seen[k].text = getenv(name); if (seen[k].text) seen[k].v = strtod(seen[k].text, NULL); }
    return seen[k].text ? seen[k].v : value;
}
