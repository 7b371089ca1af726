/* Our JSON parser reads what jansson reads, the same way. */
#include "reading.h"

#include "document/document.h"

#include <stdlib.h>
#include <string.h>

static json_t *random_string(uint64_t *seed) {
    static const char *const pieces[] = {"a",  "x1",   " ", "\"", "\\", "/",
                                         "\n", "\x01", "é", "≤",  "😀"};
    buffer b = {0};
    add_text(&b, "%s", "");
    for (uint64_t k = draw(seed, 5); k > 0; k--)
        add_text(&b, "%s", pieces[draw(seed, COUNT_OF(pieces))]);
    json_t *string = json_string(b.text);
    free(b.text);
    return string;
}

static json_t *random_value(uint64_t *seed, int depth) {
    uint64_t kind = draw(seed, depth > 0 ? 10 : 6);
    if (kind < 3)
        return json_real(ldexp((double)draw(seed, 1ULL << 53) - 4e15, (int)draw(seed, 200) - 150));
    if (kind < 6)
        return kind == 3   ? json_integer((json_int_t)draw(seed, 2000) - 1000)
               : kind == 4 ? random_string(seed)
                           : json_null();
    json_t *container = kind < 8 ? json_array() : json_object();
    for (uint64_t k = draw(seed, 5); k > 0; k--) {
        json_t *item = random_value(seed, kind == 6 ? 0 : depth - 1), *key = random_string(seed);
        if (json_is_array(container))
            json_array_append_new(container, item);
        else
            json_object_set_new(container, json_string_value(key), item);
        json_decref(key);
    }
    return container;
}

static json_t *as_jansson(node n) {
    if (n.kind == NODE_NUMBER)
        return json_real(n.number);
    if (n.kind == NODE_STRING)
        return json_stringn(n.text, (size_t)n.count);
    if (n.kind == NODE_NULL || n.kind == NODE_BOOLEAN)
        return n.kind == NODE_NULL ? json_null() : json_boolean(n.number != 0);
    json_t *container = n.kind == NODE_OBJECT ? json_object() : json_array();
    for (int k = 0; k < n.count; k++)
        if (n.kind == NODE_OBJECT)
            json_object_setn_new(container, n.items[2 * k].text, (size_t)n.items[2 * k].count,
                                 as_jansson(n.items[2 * k + 1]));
        else
            json_array_append_new(container, as_jansson(node_item(n, k)));
    return container;
}

typedef struct {
    reader reader;
    document doc;
} parsing;

static void parse(void *context) {
    parsing *job = context;
    document_parse(&job->reader, &job->doc);
}

/* Returns whether jansson took the text. */
static bool expect_agreement(const char *text) {
    json_t *theirs = json_loads(text, JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL, NULL);
    parsing job = {0};
    api_error error;
    reader_open(&job.reader, span_of(text), NULL, &error);
    json_t *ours = reader_run(&job.reader, parse, &job) ? as_jansson(job.doc.root) : NULL;
    reader_close(&job.reader);
    bool taken = theirs != NULL;
    if (taken && !json_equal(ours, theirs))
        fail_msg("%s\nwas read differently: %s", text, error.detail);
    json_decref(ours);
    json_decref(theirs);
    return taken;
}

static void random_documents_and_their_mutations(void **state) {
    (void)state;
    static const size_t styles[] = {JSON_COMPACT, JSON_INDENT(2), JSON_ENSURE_ASCII,
                                    JSON_ESCAPE_SLASH | JSON_REAL_PRECISION(6)};
    static const char typos[] = "{}[],:\"\\ 0.-eu";
    uint64_t seed = 1;
    int valid_mutations = 0;
    for (int trial = 0; trial < 4000; trial++) {
        json_t *value = random_value(&seed, 4);
        char *text = json_dumps(value, JSON_ENCODE_ANY | styles[trial % COUNT_OF(styles)]);
        assert_true(expect_agreement(text));
        char *victim = &text[draw(&seed, strlen(text))];
        if ((unsigned char)*victim < 0x80)
            *victim = typos[draw(&seed, sizeof typos - 1)];
        valid_mutations += expect_agreement(text);
        free(text);
        json_decref(value);
    }
    assert_in_range(valid_mutations, 400, 3600);
}

static void syntax_errors_name_cause_and_cure(void **state) {
    (void)state;
    static const refusal cases[] = {
        {"", 400, "empty", NULL, NULL},
        {"{'objective': 'x',\n}", 400, "no comma after the last", "}", NULL},
        {"{'c': 1,5}", 400, "decimal comma", "5", NULL},
        {"{'c': [1,05]}", 400, "decimal comma", "05", NULL},
        {"{`objective`: 1}", 400, "straight double quotes", "`", NULL},
        {"{“objective”: 1}", 400, "straight double quotes", "“", NULL},
        {"{'a': None}", 400, "json.dumps", "N", NULL},
        {"{'a': .5}", 400, "0.5", ".", NULL},
        {"{ // note\n}", 400, "no comments", "/", NULL},
        {"{'a': 1 'b': 2}", 400, "a comma or }", "'", NULL},
        {"{'a': [1, 2", 400, "ends too soon", "", NULL},
        {"{'a': 'x", 400, "never closed", "'", NULL},
        {"{'a': 'x\ty'}", 400, "control character", "\t", NULL},
        {"{'a': 'C:\\dir'}", 400, "escape", "\\d", NULL},
        {"{'a': '\\ud83d'}", 400, "escape", "\\u", NULL},
        {"{'a': '\\u0000'}", 400, "escape", "\\u", NULL},
        {"{} {}", 400, "one problem at a time", "{", NULL},
        {"{'name': '≤ \xE9'}", 400, "not UTF-8", "\xE9", NULL}};
    expect_refusals("%s", cases, COUNT_OF(cases));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_documents_and_their_mutations),
                                       cmocka_unit_test(syntax_errors_name_cause_and_cure)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
