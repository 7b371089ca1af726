#include "draft/constraint_label.h"

#include "reader/label.h"

#include <stdio.h>

static const char ellipsis[] = "…";

static bool is_cut(const char *label) {
    size_t length = strlen(label), mark = strlen(ellipsis);
    return length >= mark && strcmp(label + length - mark, ellipsis) == 0;
}

static void add_indices(char *label, size_t size, const binding *index) {
    if (index->outer)
        add_indices(label, size, index->outer);
    size_t used = strlen(label);
    if (size - used > 2 * sizeof(shown_text) + sizeof " for  = ")
        snprintf(label + used, size - used, "%s%s = %s", index->outer ? ", " : " for ",
                 shown(index->name).text, shown(index->text).text);
}

const char *constraint_label(reader *r, span text) {
    const char *label = label_of_text(r, "", text_with_indices(r, text));
    if (!r->bindings)
        return label;
    /* Values that are shorter than their indices' names can hide a cut. */
    if (!is_cut(label) && (text.length < LABEL_SIZE || !is_cut(label_of_text(r, "", text))))
        return label;
    char longer[5 * LABEL_SIZE];
    snprintf(longer, sizeof longer, "%s%s", label, is_cut(label) ? "" : ellipsis);
    add_indices(longer, sizeof longer, r->bindings);
    return reader_string(r, span_of(longer));
}
