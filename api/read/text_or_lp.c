#include "read/text_or_lp.h"

#include "base/fault.h"
#include "draft/warnings.h"
#include "lp/read.h"
#include "lp/rows.h"
#include "lp/shape.h"
#include "reader/foreign.h"
#include "text/doubts.h"
#include "text/model.h"
#include "text/one_line.h"

#include <string.h>

/* A reading that is thrown away. */
typedef struct {
    const draft *kept; /* the same bytes in the other format, or null */
    bool as_text, plain_names;
    draft draft;
    bool valid;
    api_error error;
    span fault;
    const draft_variable *differing; /* of the kept reading: free as text, but not in LP */
} trial;

static bool is_negative_only_as_text(const draft_variable *text, const draft_variable *lp) {
    return !lp->bounded && text->variable.lower < 0 && text->variable.type != RATIOD_BINARY;
}

static void read_text(void *context) {
    read_text_model(context);
    doubts_check(context);
}

static void read_trial(void *context) {
    trial *t = context;
    if (t->as_text)
        read_text(&t->draft);
    else
        read_lp(&t->draft, t->plain_names);
    for (int j = 0; t->kept && j < t->kept->variables.count && !t->differing; j++) {
        const draft_variable *entry = &t->kept->variables.items[j];
        int index = draft_find(&t->draft, span_of(entry->variable.name));
        if (index < 0)
            continue;
        const draft_variable *other = &t->draft.variables.items[index];
        if (is_negative_only_as_text(t->as_text ? other : entry, t->as_text ? entry : other))
            t->differing = entry;
    }
}

static void run_trial(const reader *outer, trial *t) {
    reader r;
    api_request request = {.options = api_default_options()};
    reader_open(&r, outer->body, &outer->limits, &t->error);
    r.bytes_left = outer->bytes_left;
    t->draft = (draft){.reader = &r, .request = &request};
    t->valid = reader_run(&r, read_trial, t);
    t->fault = r.fault;
    t->draft = (draft){0};
    api_request_free(&request);
    reader_close(&r);
}

/* Passing a limit must not change what the bytes mean. */
static bool is_valid_lp(reader *r, trial *t) {
    run_trial(r, t);
    if (!t->valid && (t->error.kind == API_OVER_LIMIT || t->error.kind == API_NO_MEMORY)) {
        *r->error = t->error;
        reader_raise(r, t->fault);
    }
    return t->valid;
}

static const draft_variable *first_negative(const draft *d) {
    for (int j = 0; j < d->variables.count; j++) {
        const ratiod_variable *variable = &d->variables.items[j].variable;
        if (variable->lower < 0 && variable->type != RATIOD_BINARY)
            return &d->variables.items[j];
    }
    return NULL;
}

static void warn_of_doubt(draft *d, lp_shape shape) {
    const draft_variable *doubtful = first_negative(d);
    if (!doubtful || !lp_shape_is_likely(shape))
        return;
    span body = d->reader->body;
    trial t = {.kept = d, .plain_names = true};
    run_trial(d->reader, &t);
    bool nearly_lp = shape.labelled && shape.ended && !memchr(body.start, '(', body.length) &&
                     !memchr(body.start, '/', body.length);
    doubtful = t.valid ? t.differing : nearly_lp ? doubtful : NULL;
    if (doubtful)
        draft_warn_at(
            d, doubtful->first_seen, "format_in_doubt",
            "This was read as a text model, in which \"%s\" may be negative. In an LP file "
            "it would be at least 0. Give the format, lp or text, to settle which is meant.",
            shown(span_of(doubtful->variable.name)).text);
}

static void read_as_lp(draft *d, bool plain_names) {
    d->request->format = API_FORMAT_LP;
    read_lp(d, plain_names);
}

static void warn_of_doubt_in_lp(draft *d) {
    trial t = {.kept = d, .as_text = true};
    run_trial(d->reader, &t);
    if (t.differing)
        draft_warn_at(
            d, t.differing->first_seen, "format_in_doubt",
            "This was read as an LP file, in which \"%s\" is at least 0. In a text model it could "
            "be negative. Give the format, lp or text, to settle which is meant.",
            shown(span_of(t.differing->variable.name)).text);
}

/* Of the two readings that failed, the one that got further is likelier to be meant. */
static _Noreturn void fail_either(reader *r, lp_shape shape, const trial *lp) {
    bool looks_lp = shape.ended && (shape.labelled || shape.commented);
    if (!lp->valid && (is_refused_feature(&lp->error) ||
                       (looks_lp && r->fault.start && lp->fault.start > r->fault.start))) {
        *r->error = lp->error;
        reader_raise(r, lp->fault);
    }
    api_error plain = *r->error;
    if (lp->valid && (shape.ended || shape.commented))
        fault_set(r->error, plain.kind, "%s (If this is an LP file, give the format lp.)",
                  plain.detail);
    reader_raise(r, r->fault);
}

void read_text_or_lp(draft *d, bool is_text) {
    reader *r = d->reader;
    lp_shape shape = lp_shape_of(r->body);
    bool may_be_lp = !is_text && !d->data;
    if (may_be_lp && shape.labelled && shape.ended &&
        is_valid_lp(r, &(trial){.plain_names = true})) {
        read_as_lp(d, true);
        if (!shape.commented)
            warn_of_doubt_in_lp(d);
        return;
    }
    const draft fresh = *d;
    d->request->format = API_FORMAT_TEXT;
    if (reader_try(r, read_text, d)) {
        if (may_be_lp)
            warn_of_doubt(d, shape);
        return;
    }
    if (r->error->kind == API_OVER_LIMIT || r->error->kind == API_NO_MEMORY)
        reader_raise(r, r->fault);
    refuse_foreign_language(r);
    refuse_table_as_model(r);
    if (!d->has_line_ends)
        explain_lost_line_ends(r);
    trial lp = {0};
    if (!lp_shape_is_likely(shape))
        reader_raise(r, r->fault);
    if (!is_valid_lp(r, &lp) || !may_be_lp || !shape.ended || !shape.commented)
        fail_either(r, shape, &lp);
    *d = fresh;
    *r->error = (api_error){0};
    api_request_free(d->request);
    read_as_lp(d, false);
}
