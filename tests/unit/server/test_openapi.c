/* The OpenAPI document lists exactly the options of the option table. */
#include "unit.h"

#include <stdio.h>
#include <stdlib.h>

#include "api/options.h"
#include "support/embedded.h"

extern const embedded_folder openapi_files;

static int load(void **state) {
    *state = json_loads(openapi_files.files[0].data, JSON_REJECT_DUPLICATES, NULL);
    return *state ? 0 : -1;
}

static int release(void **state) {
    json_decref(*state);
    return 0;
}

/* Follows a list of keys that ends in null. */
static json_t *at(json_t *node, const char *const *keys) {
    for (; *keys; keys++)
        node = json_object_get(node, *keys);
    assert_non_null(node);
    return node;
}
#define AT(node, ...) at(node, (const char *const[]){__VA_ARGS__, NULL})

static void assert_default(const api_option *option, const json_t *stated) {
    char *end;
    double number = strtod(option->default_text, &end);
    if (json_is_string(stated))
        assert_string_equal(json_string_value(stated), option->default_text);
    else if (end != option->default_text)
        assert_true(json_is_number(stated) && json_number_value(stated) == number);
    else
        assert_null(stated);
}

static void a_problem_takes_each_with_its_type_and_default(void **state) {
    json_t *listed = AT(*state, "components", "schemas", "ProblemOptions", "properties");
    assert_int_equal(json_object_size(listed), API_OPTION_COUNT);
    for (size_t i = 0; i < API_OPTION_COUNT; i++) {
        const api_option *option = &api_option_table[i];
        json_t *usual_form = json_array_get(AT(listed, option->name, "anyOf"), 0);
        assert_string_equal(json_string_value(AT(usual_form, "type")), option->json_type);
        assert_default(option, json_object_get(AT(listed, option->name), "default"));
    }
}

static void a_job_shows_each_but_the_start(void **state) {
    json_t *listed = AT(*state, "components", "schemas", "Options", "properties");
    assert_int_equal(json_object_size(listed), API_OPTION_START);
    for (size_t i = 0; i < API_OPTION_START; i++) {
        json_t *type = AT(listed, api_option_table[i].name, "type");
        json_t *unless_null = json_is_array(type) ? json_array_get(type, 0) : type;
        assert_string_equal(json_string_value(unless_null), api_option_table[i].json_type);
    }
}

static void assert_takes(json_t *parameters, const char *name) {
    char path[80];
    snprintf(path, sizeof path, "#/components/parameters/%s", name);
    json_t *reference = json_pack("{ss}", "$ref", path);
    size_t found = 0;
    for (size_t i = 0; i < json_array_size(parameters); i++)
        found += json_equal(json_array_get(parameters, i), reference) != 0;
    assert_int_equal(found, 1);
    json_decref(reference);
}

static void a_query_takes_each(void **state) {
    for (size_t i = 0; i < API_OPTION_COUNT; i++) {
        const api_option *option = &api_option_table[i];
        json_t *type = AT(*state, "components", "parameters", option->name, "schema", "type");
        assert_string_equal(json_string_value(type),
                            option->id == API_OPTION_START || option->id == API_OPTION_WITHIN
                                ? "string"
                                : option->json_type);
        assert_takes(AT(*state, "paths", "/v1/jobs", "post", "parameters"), option->name);
        assert_takes(AT(*state, "paths", "/v1/validate", "post", "parameters"), option->name);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_problem_takes_each_with_its_type_and_default),
        cmocka_unit_test(a_job_shows_each_but_the_start), cmocka_unit_test(a_query_takes_each)};
    return cmocka_run_group_tests(tests, load, release);
}
