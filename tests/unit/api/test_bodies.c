/* Envelopes, and the forms and flags that become them. */
#include "reading.h"

#include "api/body.h"

#include <stdlib.h>
#include <string.h>

#define MODEL "param k = 1\nminimize k*x\n"
#define JSON_MODEL "'model': 'param k = 1\\nminimize k*x\\n'"
#define FORM_TYPE "multipart/form-data; boundary=\"b\""
#define FIELD(name, content)                                                                       \
    "--b\r\nContent-Disposition: form-data; name=\"" name "\"\r\n\r\n" content "\r\n"
#define UPLOAD(name, file, content)                                                                \
    "--b\r\nContent-Disposition: form-data; filename=\"" file "\"; name=" name                     \
    "\r\nContent-Type: text/csv; charset=latin1\r\n\r\n" content "\r\n"
#define CLOSE "--b--\r\n"

static void envelopes(void **state) {
    (void)state;
    static const reading cases[] = {
        {JSON_MODEL, "min x"},
        {JSON_MODEL ", 'data': {'k': 2}", "min 2*x"},
        {JSON_MODEL ", 'data': {'k': 2}, 'case': {'k': '30%'}", "min 0.3*x"},
        {JSON_MODEL ", 'tables': {'k': '\\ufeffk\\n4'}", "min 4*x"},
        {"'model': {" JSON_MODEL ", 'data': {'k': 2}}, 'data': {'k': 5}", "min 5*x"},
        {"'model': {'objective': 'x + 1'}", "min x + 1"}};
    expect_readings("{%s}", cases, COUNT_OF(cases));
}

static void an_envelope_overrides_the_models_options(void **state) {
    (void)state;
    api_request request =
        must_read("{'model': 'name a\\nmin x + y\\noptions time_limit=1, threads=2\\nstart x=1', "
                  "'name': 'b', 'options': {'time_limit': 3, 'start': {'y': 4}}}");
    assert_string_equal(request.name, "b");
    assert_true(request.options.values.time_limit == 3 && request.options.values.threads == 2);
    assert_true(isnan(request.start[0]) && request.start[1] == 4);
    api_request_free(&request);
}

static void data_that_looks_like_a_slip_draws_a_warning(void **state) {
    (void)state;
    api_request request = must_read("{" JSON_MODEL ", 'case': {'k': 3}, 'data': {'k': 2}, "
                                    "'tables': {'t': 'n,v\\na,1\\nTotal,1'}}");
    assert_int_equal(request.warning_count, 1);
    assert_string_equal(request.warnings[0].message, "The model never uses the data \"t\".");
    api_request_free(&request);
    request = must_read("{'model': 'param cap = 1\\nmin cap*x', 'data': {'cpa': 2, 'threads': 2}}");
    assert_non_null(strstr(request.warnings[0].message, "Is \"cap\" meant?"));
    assert_non_null(strstr(request.warnings[1].message, "A solver's option goes in"));
    api_request_free(&request);
}

static void each_fault_is_placed_in_its_own_text(void **state) {
    (void)state;
    static const struct {
        const char *text, *file, *pointer;
        int line, row, column;
    } cases[] = {
        {"{\n\n'model': 'min x\\nst\\n x >= 1 ?'}", "", "/model", 3, 0, 9},
        {"{'file': 'm.txt', 'model': 'min x ?\\n'}", "m.txt", "", 1, 0, 7},
        {"{" JSON_MODEL ", 'data': {'k': 'm\\u0061ny'}}", "", "/data/k", 0, 0, 0},
        {"{" JSON_MODEL ", 'options': {'speed': 1}}", "", "/options/speed", 0, 0, 0},
        {"{" JSON_MODEL ", 'sweep': {'k': [1]}}", "", "/sweep", 0, 0, 0},
        {"{" JSON_MODEL ", 'data': {'k': 1}, 'tables': {'k': '1'}}", "", "/tables/k", 0, 0, 0},
        {"{" JSON_MODEL ", 'tables': {'t': {'file': 'a.csv', 'text': 'n,v\\n\\na,1,2'}}}", "a.csv",
         "", 0, 3, 3},
        {"{" JSON_MODEL ", 'tables': {'t': '[1,\\n 2,]'}}", "t", "", 2, 0, 4}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        api_error e = must_refuse(cases[k].text, NULL);
        if (strcmp(e.file, cases[k].file) != 0 || strcmp(e.pointer, cases[k].pointer) != 0 ||
            e.line != cases[k].line || e.row != cases[k].row || e.column != cases[k].column)
            fail_msg("%s\ngave <%s> <%s> %d %d %d: %s", cases[k].text, e.file, e.pointer, e.line,
                     e.row, e.column, e.detail);
    }
}

static void expect_body(bool made, api_body *body, const api_error *error, const char *wanted) {
    if (!made && !strstr(error->detail, wanted))
        fail_msg("gave %s\n not %s", error->detail, wanted);
    if (made && (body->size != strlen(wanted) || memcmp(body->bytes, wanted, body->size) != 0))
        fail_msg("gave %.*s\n not %s", (int)body->size, body->bytes, wanted);
    api_body_free(body);
}

static void forms(void **state) {
    (void)state;
    static const reading cases[] = {
        {"preamble\r\n" UPLOAD("model", "m.txt", MODEL) CLOSE, MODEL},
        {FIELD("k", "\", \"x") UPLOAD("t", "a;b.csv", "n\xE9\r\n--bb\r\n") UPLOAD("none", "", "")
             FIELD("model", "m") CLOSE,
         "{\"data\":{\"k\":\"\\\", \\\"x\"},\"tables\":{\"t\":{\"file\":\"a;b.csv\",\"text\":"
         "\"né\\r\\n--bb\\r\\n\"}},\"model\":\"m\"}"},
        {FIELD("model", "m") FIELD("options", "{\"threads\": 1}") FIELD("format", "lp")
             FIELD("sweep", "k=1:3") FIELD("data", "{\"a\": [Infinity]}") CLOSE,
         "{\"options\":{\"threads\":1},\"data\":{\"a\":[\"inf\"]},\"sweep\":{\"k\":\"1:3\"},"
         "\"format\":\"lp\",\"model\":\"m\"}"},
        {MODEL, MODEL},
        {FIELD("model", "m") FIELD("options", "") FIELD("cases", " ") FIELD("sweep", "")
             FIELD("data", "\r\n") FIELD("name", "") FIELD("format", " ") CLOSE,
         "m"},
        {FIELD("model", "m") FIELD("options", "{}, \"data\": {}") CLOSE, "More follows"},
        {FIELD("t", "t.csv") CLOSE, "curl -F t=@FILE"},
        {FIELD("k", "1") UPLOAD("k", "k", "2") CLOSE, "given twice"},
        {FIELD("sweep", "k=1:2:0") CLOSE, "cannot be 0"},
        {FIELD("k", "1") CLOSE, "needs a field named \"model\""},
        {FIELD("model", "m") FIELD("model", "n") CLOSE, "two fields named"},
        {FIELD("model", "m"), "cut short"},
        {"--b\r\n\r\nm\r\n" CLOSE, "Part 1 of the form has no name"},
        {FIELD("model", "m") UPLOAD("t", "t.xlsx", "PK\x03\x04") CLOSE, "workbook"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        api_body body;
        api_error error;
        api_upload upload = {cases[k].text, strlen(cases[k].text), .content_type = FORM_TYPE};
        bool made = api_body_from_http(&upload, NULL, &body, &error);
        expect_body(made, &body, &error, cases[k].meaning);
    }
}

static api_file file_of(const char *path, const char *text) {
    return (api_file){.path = path, .bytes = text, .size = strlen(text)};
}

static void expect_parts(api_parts parts, const char *wanted) {
    api_body body;
    api_error error;
    expect_body(api_body_from_parts(&parts, NULL, &body, &error), &body, &error, wanted);
}

static void flags(void **state) {
    (void)state;
    api_file wide = {.path = "in/t.v2.csv",
                     .bytes = "\xFF\xFE"
                              "1\0;\0"
                              "2\0",
                     .size = 8};
    const char *settings[] = {"k = 0.3", "u=[1]", "oops"}, *encoding = "t.v2=utf-16";
    expect_parts(
        (api_parts){file_of("m", "x"), NULL, &wide, 1, settings, 2, NULL, 0, &encoding, 1},
        "{\"data\":{\"k\":\"0.3\"},\"tables\":{\"t.v2\":{\"file\":\"in/t.v2.csv\",\"text\":"
        "\"1;2\"},\"u\":{\"file\":\"u\",\"text\":\"[1]\"}},\"file\":\"m\",\"model\":\"x\"}");
    expect_parts((api_parts){file_of("m", "x"), .settings = settings, .setting_count = 3},
                 "as in cap=0.3");
    expect_parts((api_parts){.model = file_of("m.txt", MODEL)}, MODEL);
    expect_parts((api_parts){.model = file_of("m.lp", "{}")}, "{}");
    expect_parts((api_parts){.model = file_of("m.lp", "min x")},
                 "{\"format\":\"lp\",\"file\":\"m.lp\",\"model\":\"min x\"}");
    expect_parts((api_parts){file_of("m.lp", "min x"), .format = "text"}, "min x");
    expect_parts((api_parts){file_of(NULL, "{\"model\": \"m\", \"cases\": [{}]}"), .format = "lp"},
                 "{\"format\":\"lp\",\"model\":\"m\",\"cases\":[{}]}");
    expect_parts((api_parts){file_of(NULL, "m"), .format = "gms"}, "There is no format");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(envelopes),
        cmocka_unit_test(an_envelope_overrides_the_models_options),
        cmocka_unit_test(data_that_looks_like_a_slip_draws_a_warning),
        cmocka_unit_test(each_fault_is_placed_in_its_own_text),
        cmocka_unit_test(forms),
        cmocka_unit_test(flags)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
