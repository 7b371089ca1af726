/* A sweep's values, the data that its cases share, and which of them are checked. */
#include "reading.h"

#include "api/batch.h"
#include "api/shared_part.h"

#include <stdlib.h>
#include <string.h>

/* Takes over both values. */
static api_batch *batch_with(json_t *body, const char *key, json_t *cases, api_error *error) {
    json_object_set_new(body, key, cases);
    char *text = json_dumps(body, 0);
    api_batch *batch = api_read_batch(text, strlen(text), NULL, 10000, error);
    free(text);
    json_decref(body);
    return batch;
}

/* As "1 2 ", or the error's detail. */
static buffer values_of(const char *text) {
    api_error error;
    json_t *body = json_pack("{ss s{ss}}", "model", "min a*x\n", "tables", "units",
                             "unit,size\nNorth,1\n007,2\n12,3\n\"A, B\",4\n");
    api_batch *batch = batch_with(body, "sweep", json_pack("{ss}", "a", text), &error);
    buffer values = {0};
    add_text(&values, "%s", batch ? "" : error.detail);
    for (size_t k = 0; batch && k < api_batch_count(batch); k++) {
        api_bytes data = api_batch_case(batch, k);
        add_text(&values, "%.*s ", (int)data.size - 6, data.bytes + 5);
    }
    api_batch_free(batch);
    return values;
}

static void expect_values(const char *text, const char *wanted, bool may_be_refused) {
    buffer got = values_of(text);
    bool is_refused = strstr(got.text, "is ambiguous") != NULL;
    if (is_refused ? !may_be_refused : !wanted || strcmp(got.text, wanted) != 0)
        fail_msg("%s gave %s", text, got.text);
    free(got.text);
}

static void lists_that_are_plain(void **state) {
    (void)state;
    static const reading cases[] = {{"100,200,300", "100 200 300 "},
                                    {"0,5,10", "0 5 10 "},
                                    {"1,1,1", "1 1 1 "},
                                    {"50,20,10", "50 20 10 "},
                                    {"3, 1, 2", "3 1 2 "},
                                    {"0.3,0.1,0.2", "0.3 0.1 0.2 "},
                                    {"2024,2020,2022,2021", "2024 2020 2022 2021 "},
                                    {"007,001,012", "\"007\" \"001\" \"012\" "},
                                    {"1, 500, 2, 500", "1 500 2 500 "},
                                    {"[1,500,2,500]", "1 500 2 500 "},
                                    {"0,5%,10%", "0 0.05 0.1 "},
                                    {"0.500,1.000", "0.5 1 "},
                                    {"1.125,1.250", "1.125 1.25 "},
                                    {"1 000, 2'000", "1000 2000 "},
                                    {"500.000,1.000.000", "500000 1000000 "},
                                    {"0,5; 1,5; 2", "0.5 1.5 2 "},
                                    {"1,000.5;2,000", "1000.5 2000 "},
                                    {"0,1:0,3:0,1", "0.1 0.2 0.3 "},
                                    {"001,002", "\"001\" \"002\" "},
                                    {"New York,a;b", "\"New York\" \"a;b\" "},
                                    {"keys( units )", "\"North\" \"007\" 12 \"A, B\" "}};
    for (int k = 0; k < COUNT_OF(cases); k++)
        expect_values(cases[k].text, cases[k].meaning, false);
    buffer missing = values_of("keys(plants)");
    assert_non_null(strstr(missing.text, "\"plants\""));
    free(missing.text);
}

static void lists_that_are_ambiguous(void **state) {
    (void)state;
    static const char *const texts[] = {
        "1,000,2,000", "1,000",        "1,500,2,500",       "750,1,250",         "$1,500,$2,500",
        "0,5,1,5",     "0,1,0,2,0,3",  "1,1,5,2",           "0,05,0,1",          "1,5%,3%",
        "1,5, 2",      "1,000; 2,000", "1.000,2.000",       "100 200 300",       "0.1 0.2",
        "2,500,1,500", "1,000.5,2",    "1,000:3,000:1,000", "1.000:3.000:1.000", "3,1,2",
        "2,0,2",       "1,2,0,8,1,6",  "0,0001,0,0002",     "1000,5,2000,5"};
    for (int k = 0; k < COUNT_OF(texts); k++)
        expect_values(texts[k], NULL, true);
}

/* Rising round numbers: typed plainly they are read, and with marks they are never misread. */
static void marks_are_never_taken_for_separators(void **state) {
    (void)state;
    for (uint64_t seed = 1, round = 0; round < 2000; round++) {
        bool thousands = draw(&seed, 2);
        int unit = thousands ? 250 : 25, steps = (int)draw(&seed, 12);
        buffer plain = {0}, marked = {0}, wanted = {0};
        for (int k = 0, count = 3 + (int)draw(&seed, 5); k < count; k++) {
            steps += 1 + (int)draw(&seed, 3);
            int number = steps * unit;
            double value = thousands ? number : number / 100.0;
            add_text(&plain, "%s%g", k ? "," : "", value);
            add_text(&wanted, "%g ", value);
            if (thousands && number >= 1000)
                add_text(&marked, "%s%d,%03d", k ? "," : "", number / 1000, number % 1000);
            else
                add_text(&marked, "%s%g", k ? "," : "", value);
        }
        for (char *point; marked.text && (point = strchr(marked.text, '.'));)
            *point = ',';
        expect_values(plain.text, wanted.text, false);
        expect_values(marked.text, wanted.text, true);
        free(plain.text), free(marked.text), free(wanted.text);
    }
}

static json_t *outcome_of(bool is_read, api_request *request, const api_error *error) {
    json_t *outcome = is_read ? api_validate_json(request) : api_error_json(error);
    api_request_free(request);
    return outcome;
}

static void a_case_means_what_its_stored_body_does(void **state) {
    (void)state;
    static const char *const models[] = {
        "param a = 2\nmax sum(t.gain[i]*x[i] for i in t)/a\n0 <= x[i] <= cap for i in t\n",
        "let y = t.gain[p]*x\nmin y^2 + b\nx >= cap\nname own\noptions threads = 2\nstart x = 1\n",
        "min t.cost[q]*x\n",
        "min x +\n",
        "{\"objective\": \"cap*x^2\"}",
        "Minimize\n obj: x\nSubject To\n c: x >= 1\nEnd\n",
        " "};
    static const char cases[] = "[{}, {\"cap\": 3, \"a\": 4}, {\"cap\": \"x\"}, {\"cpa\": 1},"
                                " {\"t\": {\"p\": {\"gain\": 7}}, \"b\": 1}]";
    int read_count = 0;
    for (int m = 0; m < COUNT_OF(models); m++) {
        api_error error, whole_error;
        json_t *body = json_pack("{ss s{sisi} s{ss} s{si}}", "model", models[m], "data", "cap", 1,
                                 "spare", 5, "tables", "t", "k,gain,cost\np,1,2\nq,3,\nTotal,4,2\n",
                                 "options", "time_limit", 9);
        api_batch *batch = batch_with(body, "cases", json_loads(cases, 0, NULL), &error);
        for (size_t k = 0; k < api_batch_count(batch); k++) {
            api_bytes shared = api_batch_shared(batch), own = api_batch_own(batch, k);
            buffer joined = {0};
            add_text(&joined, "%.*s%.*s", (int)shared.size, shared.bytes, (int)own.size, own.bytes);
            api_shared_part *part = api_shared_part_read(shared.bytes, shared.size, NULL, &error);
            api_request request;
            bool is_read =
                api_shared_part_read_case(part, own.bytes, own.size, NULL, &request, &error);
            json_t *got = outcome_of(is_read, &request, &error);
            is_read = api_read_request(joined.text, joined.length, NULL, &request, &whole_error);
            json_t *wanted = outcome_of(is_read, &request, &whole_error);
            if (!json_equal(got, wanted))
                fail_msg("%s\ngave %s\nnot %s", joined.text, json_dumps(got, 0),
                         json_dumps(wanted, 0));
            read_count += is_read;
            json_decref(got), json_decref(wanted), free(joined.text);
            api_shared_part_free(part);
        }
        api_batch_free(batch);
    }
    assert_in_range(read_count, 12, 25);
}

/* The first case that is found at fault, or -1. */
static int check(const char *model, json_t *values, int *read_count) {
    api_error error;
    api_batch *batch = batch_with(json_pack("{ss}", "model", model), "sweep",
                                  json_pack("{so}", "a", values), &error);
    int faulty = -1;
    *read_count = 0;
    for (size_t k = 0; faulty < 0 && k < api_batch_count(batch);
         k = api_batch_next_to_check(batch, k)) {
        api_request request;
        faulty = api_batch_read_case(batch, k, NULL, &request, &error) ? -1 : (int)k;
        api_request_free(&request);
        ++*read_count;
    }
    api_batch_free(batch);
    return faulty;
}

static void every_case_of_a_small_model_is_checked(void **state) {
    (void)state;
    int read_count;
    assert_int_equal(check("min x/(a - 1777)\n", json_string("1:2001"), &read_count), 1776);
}

static void of_a_large_model_the_first_and_the_unusual_are_checked(void **state) {
    (void)state;
    int read_count;
    static const char model[] =
        "let s = sum(x[i] for i in 1..500)\nmin sum(s for j in 1..1000) + y/a\n";
    assert_int_equal(check(model, json_string("1900:-100:-1"), &read_count), 1900);
    assert_in_range(read_count, 3, 200);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lists_that_are_plain),
        cmocka_unit_test(lists_that_are_ambiguous),
        cmocka_unit_test(marks_are_never_taken_for_separators),
        cmocka_unit_test(a_case_means_what_its_stored_body_does),
        cmocka_unit_test(every_case_of_a_small_model_is_checked),
        cmocka_unit_test(of_a_large_model_the_first_and_the_unusual_are_checked)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
