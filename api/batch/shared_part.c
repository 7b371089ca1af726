/* Only a text model is read over data that is shared. Any other is joined with its case and read
 * whole. */
#include "batch/shared_part.h"

#include "base/fault.h"
#include "base/number.h"
#include "document/values.h"
#include "draft/warnings.h"
#include "read/envelope.h"
#include "read/format.h"
#include "read/intake.h"
#include "read/text_or_lp.h"
#include "text/table_keys.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Scanning so many bytes takes about as long as making a term. */
enum { BYTES_A_TERM = 12 };

static const char case_key[] = "\"case\":";

struct api_shared_part {
    reader reader; /* owns all below but the warnings */
    span bytes;
    size_t terms_spent;
    source_list sources;
    envelope envelope;
    data_set data;
    span model; /* NOWHERE unless it is text, and the data could be read */
    bool is_surely_text;
    api_request remarks; /* has the warnings about the data */
    api_error fault;
};

static span joined(reader *r, span first, span second) {
    char *both = NEW(r, char, first.length + second.length);
    memcpy(both, first.start, first.length);
    memcpy(both + first.length, second.start, second.length);
    return (span){both, first.length + second.length};
}

static node parse_envelope(reader *r, source_list *sources, span text) {
    source *s = source_decode(r, sources, text, NOWHERE);
    s->is_envelope = true;
    return source_parse_json(r, s);
}

static void note_text_model(api_shared_part *part) {
    reader *r = &part->reader;
    const envelope *e = &part->envelope;
    span file = is_absent(e->file) ? NOWHERE : read_string(r, e->file, "\"file\"");
    span text = source_of_string(r, &part->sources, e->model, file)->text;
    format_choice format =
        is_absent(e->format)
            ? format_of_suffix(file, text)
            : format_named(r, read_string(r, e->format, "\"format\""), e->format.written);
    if (!source_opening(text) || format_of_content(text) != API_FORMAT_TEXT ||
        (format.given && format.format != API_FORMAT_TEXT))
        return;
    part->model = text;
    part->is_surely_text = format.given;
}

static void read_shared(void *context) {
    api_shared_part *part = context;
    reader *r = &part->reader;
    span whole = joined(r, r->body, span_of("{}}"));
    part->bytes = (span){whole.start, r->body.length};
    size_t tail = strlen(case_key);
    if (part->bytes.length < tail || !span_is((span){span_end(part->bytes) - tail, tail}, case_key))
        return; /* a list of problems */
    part->envelope = envelope_open(r, parse_envelope(r, &part->sources, whole));
    envelope_read_data(&(draft){.reader = r, .request = &part->remarks}, &part->envelope,
                       &part->sources, &part->data);
    if (part->envelope.model.kind == NODE_STRING)
        note_text_model(part);
}

api_shared_part *api_shared_part_read(const void *bytes, size_t size, const api_limits *limits,
                                      api_error *error) {
    api_shared_part *part = calloc(1, sizeof *part);
    if (!part) {
        fault_set(error, API_NO_MEMORY, "There is not enough memory to read the batch.");
        return NULL;
    }
    reader *r = &part->reader;
    reader_open(r, (span){size ? bytes : "", size}, limits, &part->fault);
    size_t terms = r->terms_left;
    if (!reader_run(r, read_shared, part))
        source_locate(r, &part->sources);
    part->terms_spent = terms - r->terms_left;
    if (part->fault.kind != API_OVER_LIMIT && part->fault.kind != API_NO_MEMORY)
        return part;
    *error = part->fault;
    api_shared_part_free(part);
    return NULL;
}

void api_shared_part_free(api_shared_part *part) {
    if (!part)
        return;
    api_request_free(&part->remarks);
    reader_close(&part->reader);
    free(part);
}

bool api_shared_part_is(const api_shared_part *part, const void *bytes, size_t size) {
    return part && span_equal(part->bytes, (span){bytes, size});
}

size_t api_shared_part_memory(const api_shared_part *part) {
    return part->reader.limits.memory - part->reader.bytes_left;
}

typedef struct {
    const api_shared_part *part;
    span own;
    reader reader;
    draft draft;
    source_list sources;
    data_set data;
} case_reading;

static void read_case(void *context) {
    case_reading *job = context;
    const api_shared_part *part = job->part;
    reader *r = &job->reader;
    draft *d = &job->draft;
    intake_check_size(r, part->bytes.length + job->own.length);
    reader_charge(r, api_shared_part_memory(part));
    reader_spend(r, part->terms_spent, NOWHERE);
    span own = joined(r, joined(r, span_of("{"), span_of(case_key)), job->own);
    envelope overrides = {.overrides =
                              envelope_member(parse_envelope(r, &job->sources, own), "case")};
    envelope_read_data(d, &overrides, &job->sources, &job->data);
    data_share(r, &job->data, &part->data);
    for (int k = 0; k < part->remarks.warning_count; k++)
        draft_warn(d, part->remarks.warnings[k].code, "%s", part->remarks.warnings[k].message);
    intake_offer_data(d, &job->data);
    r->body = part->model;
    read_text_or_lp(d, part->is_surely_text);
    intake_finish(d, &part->envelope, 1, &job->data);
}

static bool read_whole(span shared, span own, const api_limits *limits, api_request *request,
                       api_error *error) {
    char *body = malloc(shared.length + own.length + 1);
    if (!body)
        return fault_set(error, API_NO_MEMORY, "There is not enough memory to read the batch.");
    memcpy(body, shared.start, shared.length);
    memcpy(body + shared.length, own.start, own.length);
    bool succeeded = api_read_request(body, shared.length + own.length, limits, request, error);
    free(body);
    return succeeded;
}

bool shared_part_read_case(const api_shared_part *part, span own, const api_limits *limits,
                           api_request *request, api_error *error, size_t *work) {
    *request = (api_request){.options = api_default_options()};
    if (!part->model.start) {
        *work = part->bytes.length / BYTES_A_TERM;
        return read_whole(part->bytes, own, limits, request, error);
    }
    case_reading job = {part, own, .draft = {.reader = &job.reader, .request = request},
                        .sources = part->sources};
    /* The expansion limit grows with the length of the whole body, which is not looked at. */
    reader_open(&job.reader, (span){part->bytes.start, part->bytes.length + own.length}, limits,
                error);
    job.reader.body = own;
    size_t terms = job.reader.terms_left - part->terms_spent;
    bool succeeded = reader_run(&job.reader, read_case, &job);
    *work = succeeded ? terms - job.reader.terms_left + part->model.length / BYTES_A_TERM : 0;
    if (!succeeded) {
        source_locate(&job.reader, &job.sources);
        api_request_free(request);
    }
    reader_close(&job.reader);
    return succeeded;
}

bool api_shared_part_read_case(const api_shared_part *part, const void *own, size_t size,
                               const api_limits *limits, api_request *request, api_error *error) {
    return shared_part_read_case(part, (span){own, size}, limits, request, error, &(size_t){0});
}

/* A key stays text unless a number is written just as it is, which a long id or 1.50 is not. */
static node node_of_key(reader *r, data_key key, span place) {
    span text = data_key_text(r, key);
    if (isfinite(key.number) && span_is(text, number_to_text(key.number).text))
        return (node){NODE_NUMBER, 0, place, .number = key.number};
    return (node){NODE_STRING, (int)text.length, place, .text = text.start};
}

node shared_part_keys(const api_shared_part *part, reader *r, source_list *sources, span table) {
    if (part->fault.kind != API_OK) {
        *r->error = part->fault;
        reader_raise(r, NOWHERE);
    }
    source **end = &sources->newest;
    while (*end && *end != part->sources.newest)
        end = &(*end)->older;
    *end = part->sources.newest;
    int count;
    const data_key *keys = table_keys(r, &part->data, part->model, table, &count);
    node *items = NEW(r, node, count);
    for (int k = 0; k < count; k++)
        items[k] = node_of_key(r, keys[k], table);
    return (node){NODE_ARRAY, count, table, .items = items};
}
