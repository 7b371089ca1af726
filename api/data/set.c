#include "data/set.h"

#include "base/nearest.h"
#include "draft/warnings.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* NEAR is about one slip in three letters, as nearest_offer counts. */
enum { MOST_OFFERED = 2000, NEAR = 450 };

static void add_layer(reader *r, data_set *set, data_value values) {
    bool *used = memset(NEW(r, bool, values.count), 0, (size_t)values.count * sizeof(bool));
    PUSH(r, set->layers, (data_layer){values, used});
}

void data_add(reader *r, data_set *set, data_value values) {
    if (values.count == 0)
        return;
    /* Terminated, for the search for the nearest. */
    for (int k = 0; k < values.count; k++) {
        span *name = &values.keys->keys[k].text;
        name->start = reader_string(r, *name);
    }
    add_layer(r, set, values);
}

void data_share(reader *r, data_set *set, const data_set *shared) {
    for (int n = 0; n < shared->layers.count; n++)
        add_layer(r, set, shared->layers.items[n].values);
}

static const data_value *look_up(const data_set *set, span name, bool **used) {
    for (int n = 0; set && n < set->layers.count; n++) {
        const data_layer *layer = &set->layers.items[n];
        int position = keys_find(layer->values.keys, (data_key){name, NAN});
        if (position >= 0) {
            *used = &layer->used[position];
            return &layer->values.items[position];
        }
    }
    return NULL;
}

const data_value *data_peek(const data_set *set, span name) {
    bool *used;
    return look_up(set, name, &used);
}

const data_value *data_use(data_set *set, span name) {
    bool *used;
    const data_value *value = look_up(set, name, &used);
    if (value)
        *used = true;
    return value;
}

const char *data_nearest_name(const data_set *set, span name) {
    nearest search = {.typed = name};
    for (int n = 0; set && n < set->layers.count; n++) {
        const key_list *names = set->layers.items[n].values.keys;
        for (int k = 0; k < names->count && k < MOST_OFFERED; k++)
            nearest_offer(&search, names->keys[k].text.start);
    }
    return search.best;
}

static void warn_of_unused(const draft *d, const data_set *set, span name) {
    nearest search = {.typed = name};
    json_t *params = d->request->params;
    for (void *at = json_object_iter(params); at; at = json_object_iter_next(params, at))
        if (!data_peek(set, span_of(json_object_iter_key(at))))
            nearest_offer(&search, json_object_iter_key(at));
    char hint[API_DETAIL_SIZE] = "";
    if (api_option_find(shown(name).text, NULL))
        snprintf(hint, sizeof hint, " A solver's option goes in \"options\", the query or a flag.");
    else if (search.best && search.distance <= NEAR)
        snprintf(hint, sizeof hint, " Is \"%s\" meant?", shown(span_of(search.best)).text);
    draft_warn(d, "unused_data", "The model never uses the data \"%s\".%s", shown(name).text, hint);
}

void data_warn_of_unused(const draft *d, const data_set *set) {
    for (int n = 0; n < set->layers.count; n++) {
        const data_layer *layer = &set->layers.items[n];
        for (int k = 0; k < layer->values.count; k++) {
            span name = layer->values.keys->keys[k].text;
            bool overridden = data_peek(set, name) != &layer->values.items[k];
            if (!layer->used[k] && !overridden && d->request->warning_count < API_MOST_WARNINGS)
                warn_of_unused(d, set, name);
        }
    }
}
