/* A request's way in: decode it, open its envelope, tell its format, draft the problem, build it.
 */
#include "read/intake.h"

#include "algebra/choice.h"
#include "document/values.h"
#include "lp/read.h"
#include "mps/read.h"
#include "nl/read.h"
#include "read/format.h"
#include "read/text_or_lp.h"
#include "text/doubts.h"
#include "text/model.h"
#include "json/problem.h"

/* A batch's problem may be a request whose model file is a request itself. */
enum { MOST_ENVELOPES = 4 };

typedef struct {
    reader reader;
    draft draft;
    source_list sources;
    data_set data;
    envelope envelopes[MOST_ENVELOPES]; /* from the outside in; the outer overrides the inner */
    int envelope_count;
    format_choice format;
} reading;

void intake_check_size(reader *r, size_t body_size) {
    if (body_size > r->limits.body)
        reader_fail(r, API_OVER_LIMIT, NOWHERE, "The input passes the body limit of %zu bytes.",
                    r->limits.body);
}

void intake_offer_data(draft *d, data_set *data) {
    d->data = data->layers.count > 0 ? data : NULL;
    d->has_line_ends = true;
}

void intake_finish(draft *d, const envelope *envelopes, int count, const data_set *data) {
    for (int k = count - 1; k >= 0; k--)
        envelope_read_options(d, &envelopes[k]);
    data_warn_of_unused(d, data);
    choices_finish(d);
    draft_build_start(d);
    draft_build(d);
}

static void read_source(reading *job, source *s);
static void read_json(reading *job, source *s, node value);

static _Noreturn void fail_format(reading *job, api_format content) {
    reader_fail(&job->reader, API_UNREADABLE, NOWHERE,
                "The format is given as %s, but the content looks like %s.",
                api_format_name(job->format.format), api_format_name(content));
}

static void read_envelope(reading *job, source *s, node object) {
    reader *r = &job->reader;
    s->is_envelope = true;
    if (job->envelope_count == MOST_ENVELOPES)
        REJECT_NODE(r, object, "\"model\" is nested within itself too often.");
    envelope *e = &job->envelopes[job->envelope_count++];
    *e = envelope_open(r, object);
    job->format.given &= job->format.format != API_FORMAT_JSON;
    if (!job->format.given && !is_absent(e->format))
        job->format = format_named(r, read_string(r, e->format, "\"format\""), e->format.written);
    envelope_read_data(&job->draft, e, &job->sources, &job->data);
    intake_offer_data(&job->draft, &job->data);
    span file = is_absent(e->file) ? NOWHERE : read_string(r, e->file, "\"file\"");
    if (e->model.kind == NODE_OBJECT) {
        read_json(job, s, e->model);
        return;
    }
    source *model = source_of_string(r, &job->sources, e->model, file);
    if (!job->format.given)
        job->format = format_of_suffix(file, model->text);
    read_source(job, model);
}

static void read_json(reading *job, source *s, node value) {
    if (is_envelope(value)) {
        read_envelope(job, s, value);
        return;
    }
    if (job->format.given && job->format.format != API_FORMAT_JSON)
        fail_format(job, API_FORMAT_JSON);
    job->reader.body = s->text;
    job->draft.request->format = API_FORMAT_JSON;
    read_json_problem(&job->draft, value);
    if (!job->draft.trace)
        doubts_check(&job->draft);
}

static void read_source(reading *job, source *s) {
    reader *r = &job->reader;
    draft *d = &job->draft;
    if (!source_opening(s->text) && span_trim(s->text).length == 0)
        reader_fail(r, API_UNREADABLE, NOWHERE,
                    "The input is empty. Send a JSON problem, a text model, or an LP, MPS or .nl "
                    "file.");
    api_format content = format_of_content(s->text);
    if (content == API_FORMAT_JSON) {
        read_json(job, s, source_parse_json(r, s));
        return;
    }
    api_format format = job->format.given ? job->format.format : content;
    if (format == API_FORMAT_JSON || (format == API_FORMAT_NL) != (content == API_FORMAT_NL))
        fail_format(job, content);
    d->request->format = format;
    if (format == API_FORMAT_TEXT && d->trace) {
        trace_text_model(d);
    } else if (format == API_FORMAT_TEXT) {
        read_text_or_lp(d, job->format.given);
    } else if (format == API_FORMAT_LP) {
        read_lp(d, false);
    } else if (format == API_FORMAT_MPS) {
        read_mps(d);
    } else {
        read_nl(d);
        doubts_check(d);
    }
}

static void read_body(void *context) {
    reading *job = context;
    reader *r = &job->reader;
    draft *d = &job->draft;
    intake_check_size(r, r->body.length);
    if (nl_recognise(r->body, 'b')) { /* no source, since its errors have no line */
        d->request->format = API_FORMAT_NL;
        read_nl(d);
        doubts_check(d);
    } else {
        read_source(job, source_decode(r, &job->sources, r->body, NOWHERE));
    }
    if (!d->trace)
        intake_finish(d, job->envelopes, job->envelope_count, &job->data);
}

bool intake_read(const void *bytes, size_t size, const api_limits *limits, struct trace *trace,
                 api_request *request, api_error *error) {
    *request = (api_request){.options = api_default_options()};
    reading job = {.draft = {.reader = &job.reader, .request = request, .trace = trace}};
    reader_open(&job.reader, (span){size ? bytes : "", size}, limits, error);
    bool succeeded = reader_run(&job.reader, read_body, &job);
    if (!succeeded) {
        source_locate(&job.reader, &job.sources);
        api_request_free(request);
    }
    reader_close(&job.reader);
    return succeeded;
}

bool api_read_request(const void *bytes, size_t size, const api_limits *limits,
                      api_request *request, api_error *error) {
    return intake_read(bytes, size, limits, NULL, request, error);
}
