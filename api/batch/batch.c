/* The shared part is an envelope that stops short of its last member's value, and a case's own part
 * is that value and the closing brace. */
#include "api/batch.h"

#include "base/fault.h"
#include "batch/checks.h"
#include "batch/shared_part.h"
#include "body/sweep.h"
#include "body/writing.h"
#include "document/values.h"
#include "read/envelope.h"
#include "read/intake.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The first three are the kinds of batch. */
enum { SWEEP, CASES, PROBLEMS, NAME, MODEL, DATA, TABLES, FILE_NAME, FORMAT, OPTIONS, FIELD_COUNT };
static const char *const field_names[] = {"sweep",  "cases", "problems", "name",    "model", "data",
                                          "tables", "file",  "format",   "options", NULL};

struct api_batch {
    reader reader; /* owns all below */
    source_list sources;
    size_t most_cases;
    int kind;
    char name[API_NAME_SIZE];
    writing text;   /* the shared part, then each case's own */
    LIST(int) ends; /* of those parts */
    case_checks *checks;
    api_shared_part *shared; /* not the reader's */
};

static void end_part(api_batch *b) {
    PUSH(&b->reader, b->ends, b->text.bytes.count);
}

static void expect_cases(api_batch *b, double count, node place) {
    if (count > (double)b->most_cases)
        reader_fail(&b->reader, API_OVER_LIMIT, place.written,
                    "This makes %.15g cases, past the limit of %zu cases.", count, b->most_cases);
}

static node values_of(api_batch *b, span name, node given) {
    reader *r = &b->reader;
    span table = sweep_table(given);
    if (table.start)
        return shared_part_keys(b->shared, r, &b->sources, table);
    /* The page sends what was typed. */
    if (given.kind == NODE_STRING && source_opening(node_text(given)) == '[')
        given = source_parse_json(r, source_of_string(r, &b->sources, given, NOWHERE));
    return sweep_values(r, name, given, b->most_cases);
}

static void add_sweep(api_batch *b, node sweep) {
    reader *r = &b->reader;
    if (sweep.kind != NODE_OBJECT || sweep.count == 0)
        REJECT_NODE(r, sweep, "\"sweep\" must give values by name, as in {\"cap\": [0.1, 0.2]}.");
    node *values = NEW(r, node, sweep.count);
    double count = 1;
    for (int m = 0; m < sweep.count; m++) {
        values[m] = values_of(b, node_text(sweep.items[2 * m]), sweep.items[2 * m + 1]);
        count *= values[m].count;
        expect_cases(b, count, sweep);
    }
    for (size_t k = 0; (double)k < count; k++) {
        write_text(&b->text, "{");
        size_t stride = (size_t)count;
        for (int m = 0; m < sweep.count; m++) {
            stride /= (size_t)values[m].count;
            span name = node_text(sweep.items[2 * m]);
            node value = node_item(values[m], (int)(k / stride % (size_t)values[m].count));
            write_key(&b->text, name);
            write_node(&b->text, value);
            checks_note(r, b->checks, k, name, value);
        }
        write_text(&b->text, "}}");
        end_part(b);
    }
}

static void expect_list(api_batch *b, node list) {
    if (!node_is_list(list) || list.count == 0)
        REJECT_NODE(&b->reader, list, "\"%s\" must be a list of one or more.",
                    field_names[b->kind]);
    expect_cases(b, list.count, list);
}

static void add_cases(api_batch *b, node cases) {
    expect_list(b, cases);
    for (int k = 0; k < cases.count; k++) {
        node overrides = node_item(cases, k);
        if (overrides.kind != NODE_OBJECT)
            fail_type(&b->reader, overrides, "A case", "an object that names its values");
        for (int m = 0; m < overrides.count; m++)
            checks_note(&b->reader, b->checks, (size_t)k, node_text(overrides.items[2 * m]),
                        overrides.items[2 * m + 1]);
        write_node(&b->text, overrides);
        write_text(&b->text, "}");
        end_part(b);
    }
}

static void add_problems(api_batch *b, node problems) {
    expect_list(b, problems);
    bool enclosed = b->ends.items[0] > 0;
    for (int k = 0; k < problems.count; k++) {
        node problem = node_item(problems, k);
        if (problem.kind != NODE_OBJECT && problem.kind != NODE_STRING)
            fail_type(&b->reader, problem, "A problem", "an object, or a model as text");
        write_raw(&b->text,
                  enclosed || problem.kind == NODE_OBJECT ? problem.written : node_text(problem));
        write_text(&b->text, enclosed ? "}" : "");
        end_part(b);
    }
}

static void add_shared(api_batch *b, const node fields[FIELD_COUNT]) {
    writing *w = &b->text;
    write_text(w, "{");
    /* Problems keep their own names. */
    for (int f = b->kind == PROBLEMS ? MODEL : NAME; f < FIELD_COUNT; f++)
        if (!is_absent(fields[f])) {
            write_key(w, span_of(field_names[f]));
            write_raw(w, fields[f].written);
        }
    if (b->kind == PROBLEMS && w->bytes.count == 1)
        w->bytes.count = 0;
    else
        write_key(w, span_of(b->kind == PROBLEMS ? "model" : "case"));
    end_part(b);
    span text = written_text(w);
    b->shared = api_shared_part_read(text.start, text.length, &b->reader.limits, b->reader.error);
    if (!b->shared)
        reader_raise(&b->reader, NOWHERE);
}

static int kind_of(reader *r, const node fields[FIELD_COUNT]) {
    int kind = -1;
    for (int f = SWEEP; f <= PROBLEMS; f++) {
        if (fields[f].kind == NODE_NULL)
            continue;
        if (kind >= 0)
            REJECT_NODE(r, fields[f], "A batch has \"%s\" or \"%s\", not both.", field_names[kind],
                        field_names[f]);
        kind = f;
    }
    if (kind < 0 || (kind != PROBLEMS && is_absent(fields[MODEL])))
        REJECT(r, NOWHERE, "A batch needs \"model\" with \"sweep\" or \"cases\", or \"problems\".");
    for (int f = MODEL; kind == PROBLEMS && f <= FILE_NAME; f++)
        if (!is_absent(fields[f]))
            REJECT_NODE(r, fields[f], "With \"problems\", each problem has its own \"%s\".",
                        field_names[f]);
    return kind;
}

static void read_name(api_batch *b, node given) {
    span name = read_string(&b->reader, given, "\"name\"");
    if (name.length >= API_NAME_SIZE)
        REJECT_NODE(&b->reader, given, "The batch's name may be at most %d bytes long.",
                    API_NAME_SIZE - 1);
    memcpy(b->name, name.start, name.length);
}

static void split(void *context) {
    static void (*const add[])(api_batch *, node) = {add_sweep, add_cases, add_problems};
    api_batch *b = context;
    reader *r = &b->reader;
    intake_check_size(r, r->body.length);
    source *body = source_decode(r, &b->sources, r->body, NOWHERE);
    if (source_opening(body->text) != '{')
        reader_fail(r, API_UNREADABLE, NOWHERE,
                    "A batch is a JSON object or a form: \"model\" with \"sweep\" or \"cases\", or "
                    "\"problems\".");
    node root = source_parse_json(r, body), fields[FIELD_COUNT];
    body->is_envelope = true;
    read_fields(r, root, "A batch", field_names, fields);
    b->kind = kind_of(r, fields);
    if (!is_absent(fields[NAME]))
        read_name(b, fields[NAME]);
    add_shared(b, fields);
    b->checks = checks_create(r);
    add[b->kind](b, fields[b->kind]);
}

api_batch *api_read_batch(const void *bytes, size_t size, const api_limits *limits,
                          size_t most_cases, api_error *error) {
    api_batch *b = calloc(1, sizeof *b);
    if (!b) {
        fault_set(error, API_NO_MEMORY, "There is not enough memory to read the batch.");
        return NULL;
    }
    b->most_cases = most_cases < API_MOST_CASES ? most_cases : API_MOST_CASES;
    b->text.reader = &b->reader;
    reader_open(&b->reader, (span){size ? bytes : "", size}, limits, error);
    if (reader_run(&b->reader, split, b))
        return b;
    source_locate(&b->reader, &b->sources);
    api_batch_free(b);
    return NULL;
}

void api_batch_free(api_batch *batch) {
    if (!batch)
        return;
    api_shared_part_free(batch->shared);
    reader_close(&batch->reader);
    free(batch);
}

size_t api_batch_count(const api_batch *batch) {
    return (size_t)batch->ends.count - 1;
}

const char *api_batch_name(const api_batch *batch) {
    return batch->name;
}

size_t api_batch_shared_memory(const api_batch *batch) {
    return api_shared_part_memory(batch->shared);
}

api_bytes api_batch_shared(const api_batch *batch) {
    return (api_bytes){batch->text.bytes.items, (size_t)batch->ends.items[0]};
}

api_bytes api_batch_own(const api_batch *batch, size_t k) {
    const int *ends = batch->ends.items;
    return (api_bytes){batch->text.bytes.items + ends[k], (size_t)(ends[k + 1] - ends[k])};
}

api_bytes api_batch_case(const api_batch *batch, size_t k) {
    api_bytes own = api_batch_own(batch, k);
    return batch->kind == PROBLEMS ? (api_bytes){"{}", 2} : (api_bytes){own.bytes, own.size - 1};
}

/* The rest of the pointer after this step, or null if it starts otherwise. */
static const char *after_step(const char *pointer, const char *step) {
    size_t length = strlen(step);
    bool starts = !strncmp(pointer, step, length) && (!pointer[length] || pointer[length] == '/');
    return starts ? pointer + length : NULL;
}

/* From a pointer into the job's body to one into the batch. */
static void move_pointer(const api_batch *b, size_t k, api_error *error) {
    const char *rest = after_step(error->pointer, b->kind == PROBLEMS ? "/model" : "/case");
    if (b->kind == PROBLEMS && api_batch_shared(b).size == 0)
        rest = error->pointer;
    else if (b->kind == PROBLEMS && !error->pointer[0])
        rest = "";
    if (!rest)
        return;
    char moved[2 * API_POINTER_SIZE];
    if (b->kind == SWEEP)
        snprintf(moved, sizeof moved, "/sweep%.*s", *rest ? 1 + (int)strcspn(rest + 1, "/") : 0,
                 rest);
    else
        snprintf(moved, sizeof moved, "/%s/%zu%s", field_names[b->kind], k, rest);
    while (strlen(moved) >= API_POINTER_SIZE)
        *strrchr(moved, '/') = '\0';
    memcpy(error->pointer, moved, strlen(moved) + 1);
}

static void name_case(const api_batch *b, size_t k, api_error *error) {
    api_bytes overrides = api_batch_case(b, k);
    api_error named;
    if (b->kind == PROBLEMS)
        fault_set(&named, error->kind, "In problem %zu: %s", k + 1, error->detail);
    else
        fault_set(&named, error->kind, "In case %zu, %s: %s", k + 1,
                  shown((span){overrides.bytes, overrides.size}).text, error->detail);
    memcpy(error->detail, named.detail, sizeof error->detail);
    move_pointer(b, k, error);
}

bool api_batch_read_case(const api_batch *batch, size_t k, const api_limits *limits,
                         api_request *request, api_error *error) {
    api_bytes own = api_batch_own(batch, k);
    size_t work;
    if (!shared_part_read_case(batch->shared, (span){own.bytes, own.size}, limits, request, error,
                               &work)) {
        name_case(batch, k, error);
        return false;
    }
    checks_spend(batch->checks, work, own.size);
    return true;
}

size_t api_batch_next_to_check(const api_batch *batch, size_t k) {
    return batch->kind == PROBLEMS ? k + 1 : checks_next(batch->checks, k, api_batch_count(batch));
}
