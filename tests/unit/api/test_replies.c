/* Results, errors and the reply of validate. */
#include "reading.h"

#include <stdlib.h>
#include <string.h>

/* Takes over `got`. In `wanted`, ' stands for ". */
static void expect_json(json_t *got, const char *wanted) {
    char *text = json_dumps(got, JSON_ENCODE_ANY | JSON_COMPACT);
    assert_non_null(text);
    for (char *at = text; (at = strchr(at, '"'));)
        *at = '\'';
    assert_string_equal(text, wanted);
    free(text);
    json_decref(got);
}

static void a_result_with_a_point(void **state) {
    (void)state;
    api_request request = must_read("max y/x + 2x\ns.t.\ncap: x + y <= 3\nx - y <= 5\nx*y == 2\n"
                                    "1 <= x <= 4\ny <= 9\n");
    ratiod_result result = {.objective = 4,
                            .bound = 4.5,
                            .gap = 0.5,
                            .nodes = 3,
                            .seconds = 1,
                            .solution = (double[]){2, 1},
                            .message = "Done."};
    expect_json(
        api_run_json(&request, NULL, &result),
        "{'status':'optimal','objective':4.0,'bound':4.5,'gap':0.5,'relative_gap':0.125,"
        "'solution':{'y':2.0,'x':1.0},'max_violation':0.0,'nodes':3,'seconds':1.0,"
        "'method':'auto','message':'Done.','warnings':[],"
        "'ratios':[{'label':'y/x','value':2.0},{'label':'2*x','value':2.0}],'ratio_count':2,"
        "'binding':[{'index':0,'label':'cap','side':'upper','limit':3.0,'value':3.0,'dual':null},"
        "{'index':2,'label':'x*y == "
        "2','side':'equal','limit':2.0,'value':2.0,'dual':null}],'binding_count':2,"
        "'binding_bounds':[{'name':'x','side':'lower','value':1.0,'dual':null}],"
        "'binding_bound_count':1,'duals':null,'reduced_costs':null}");
    api_request_free(&request);
}

static void what_is_unknown_is_null(void **state) {
    (void)state;
    api_request request = must_read("min 1/x");
    ratiod_result result = {.status = RATIOD_DENOMINATOR_ZERO,
                            .objective = NAN,
                            .bound = -HUGE_VAL,
                            .gap = NAN,
                            .max_violation = NAN,
                            .witness = (double[]){-0.0},
                            .message = "cut \xE2\x89"};
    expect_json(
        api_run_json(&request, NULL, &result),
        "{'status':'denominator_zero','objective':null,'bound':null,'gap':null,'relative_gap':null,"
        "'solution':null,'max_violation':null,'nodes':0,'seconds':0.0,'method':'auto',"
        "'message':'cut \?\?','warnings':[],'witness':{'x':0.0}}");
    expect_json(api_progress_json(&(ratiod_progress){2, 7, NAN, 1, NAN, NULL, false}),
                "{'seconds':2.0,'nodes':7,'objective':null,'bound':1.0,'gap':null}");
    api_request_free(&request);
}

static void validate_describes_a_small_problem_whole(void **state) {
    (void)state;
    api_request request = must_read("max 2(x + 1)^2/(x*y)\ns.t. x + y <= 3\nbinary y\n");
    expect_json(
        api_validate_json(&request),
        "{'valid':true,'name':null,'format':'text','sense':'maximize','options':{},"
        "'sizes':{'variables':2,'integer_variables':1,'definitions':0,'ratios':1,'constraints':1,"
        "'nonlinear_constraints':0,'nonzeros':5},'warnings':[],'params':[],"
        "'variables':[{'name':'x','lower':null,'upper':null,'type':'continuous'},"
        "{'name':'y','lower':0.0,'upper':1.0,'type':'binary'}],'definitions':[],"
        "'objective':[{'label':'2(x + 1)^2/(x*y)','weight':2.0,"
        "'numerator':{'constant':0.0,'linear':[],'entries':[],'products':[{'weight':1.0,"
        "'left':{'constant':1.0,'linear':[[0,1.0]]},'right':{'constant':1.0,'linear':[[0,1.0]]}}],"
        "'text':'(x + 1)^2'},"
        "'denominator':{'constant':0.0,'linear':[],'entries':[[0,1,1.0]],'products':[],'text':'x*y'"
        "}}],"
        "'constraints':[{'label':'x + y <= 3','lower':null,'upper':3.0,"
        "'linear':{'constant':0.0,'linear':[[0,1.0],[1,1.0]]},'ratios':[]}],'complete':true}");
    api_request_free(&request);
}

static void expect_field(json_t *reply, const char *field, const char *wanted) {
    expect_json(json_incref(json_object_get(reply, field)), wanted);
}

static void definitions_params_lets_and_labelled_bounds(void **state) {
    (void)state;
    api_request request = must_read("param cap = 4\nlet side[i] = x[i]^1.5 for i in 1..1\n"
                                    "let half = side[1]/cap/x[1]\nmax side[1]\n"
                                    "limit: x[i] <= cap for i in 1..1\n");
    json_t *reply = api_validate_json(&request);
    expect_field(reply, "params", "[{'name':'cap','value':4.0}]");
    expect_field(
        reply, "variables",
        "[{'name':'x[1]','lower':null,'upper':4.0,'type':'continuous','upper_label':'limit[1]'}]");
    json_t *power = json_array_get(json_object_get(reply, "definitions"), 0);
    assert_int_equal(json_array_size(json_object_get(power, "arguments")), 1);
    json_object_del(power, "arguments");
    expect_json(json_incref(power),
                "{'index':1,'function':'power','label':'x[1]^1.5','exponent':1.5}");
    json_decref(reply);

    reply = api_run_json(&request, NULL, &(ratiod_result){.solution = (double[]){4}});
    expect_field(reply, "solution", "{'x[1]':4.0}");
    expect_field(reply, "values", "{'side[1]':8.0,'half':0.5}");
    expect_field(reply, "binding_bounds",
                 "[{'name':'x[1]','side':'upper','value':4.0,'dual':null,'label':'limit[1]'}]");
    json_decref(reply);
    api_request_free(&request);
}

static void a_conflict_says_where_its_members_are(void **state) {
    (void)state;
    api_request request =
        must_read("min α\ns.t.\n  y >= 0; need: α + y >= 9\n  α <= 4\ncap: y <= 1\n");
    ratiod_run *run = ratiod_run_create();
    ratiod_result result;
    assert_int_equal(ratiod_solve_run(request.problem, &request.options.values, run, &result),
                     RATIOD_OK);
    json_t *reply = api_run_json(&request, run, &result);
    expect_field(reply, "conflict",
                 "[{'label':'need','line':3,'column':17,'length':10},"
                 "{'label':'α <= 4','line':4,'column':3,'length':6},"
                 "{'label':'cap','line':5,'column':6,'length':6}]");
    json_decref(reply);
    ratiod_result_free(&result);
    ratiod_run_free(run);
    api_request_free(&request);
}

static void slips_draw_warnings(void **state) {
    (void)state;
    api_request request = must_read("max price*sold\nsold <= 10 - price\n  prcie <= 4\n");
    json_t *reply = api_validate_json(&request);
    expect_field(reply, "warnings",
                 "[{'code':'only_bounds','message':'\\'prcie\\' only has bounds, so it affects "
                 "nothing. Is its name mistyped? The nearest other name is \\'price\\'.',"
                 "'line':3,'column':3,'length':5}]");
    json_decref(reply);
    api_request_free(&request);

    static const reading cases[] = {
        {"2*z <= 4", "only_bounds"},
        {"x, z >= 0", "only_bounds"},
        {"0 <= v[i] <= 1 for i in 1..9", "only_bounds"},
        {"w[3] <= 1", "only_bounds"},
        {"sum(w[j] for i in 1..2) <= 1", "idle_index"},
        {"sqrt(sum(w[i]*cov[i,j]*w[j]^3 for i in 1..2 for j in 1..2)) <= 1", "missing_data"},
        {"sum(2*mean[i]*w[i] for i in 1..2) >= 1", "missing_data"},
        {"w[i] <= cap[i] for i in 1..2", "missing_data"},
        {"param cap = 1\nw[i] <= cpa for i in 1..2", "unused_param"},
        {"param spare = 1", NULL},
        {"total[i] == 2w[i] for i in 1..2", NULL},
        {"sum((t - sum(a[k]*exp(t*w[k]) for k in 1..2))^2 for t in 1..3) <= 1", NULL},
        {"0 <= w[i] <= 1 for i in 1..9", NULL},
        {"0 <= z <= x", NULL},
        {"z^2 <= 4", NULL},
        {"x + 0*z <= 1; z >= 0", NULL},
        {"let a = z\na <= 1; a + x <= 3", NULL}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        char *text = framed("min x + sum(w[j] for j in 1..2)\n%s\n", cases[k].text);
        request = must_read(text);
        if (request.warning_count != (cases[k].meaning != NULL))
            fail_msg("%s drew %d warnings", cases[k].text, request.warning_count);
        if (cases[k].meaning)
            assert_string_equal(request.warnings->code, cases[k].meaning);
        api_request_free(&request);
        free(text);
    }
}

static void lists_are_bounded_for_a_large_problem(void **state) {
    (void)state;
    enum { COUNT = 30000 };
    api_request request =
        must_read("{'variables': {'count': 30000, 'lower': 0}, 'objective': 'x1'}");
    json_t *described_as = api_validate_json(&request);
    assert_true(json_is_false(json_object_get(described_as, "complete")));
    assert_int_equal(json_array_size(json_object_get(described_as, "variables")), API_LIST_LIMIT);
    ratiod_result result = {.solution = calloc(COUNT, sizeof(double))};
    json_t *reply = api_run_json(&request, NULL, &result);
    assert_int_equal(json_object_size(json_object_get(reply, "solution")), COUNT);
    assert_int_equal(json_array_size(json_object_get(reply, "binding_bounds")), API_LIST_LIMIT);
    assert_int_equal(json_integer_value(json_object_get(reply, "binding_bound_count")), COUNT);
    json_decref(reply);
    json_decref(described_as);
    ratiod_result_free(&result);
    api_request_free(&request);
}

static void errors_for_programs_and_for_people(void **state) {
    (void)state;
    api_error error = must_refuse("{\r\n'objective':\t'α/(β-β)'}", NULL);
    expect_json(
        api_error_json(&error),
        "{'type':'about:blank','title':'Unprocessable Content','status':422,"
        "'detail':'This divides by zero whatever the variables are.','pointer':'/objective',"
        "'line':2,'column':15,'length':7,'excerpt':'\\'objective\\': \\'α/(β-β)\\'}',"
        "'excerpt_column':15}");
    char text[512];
    api_error_format(&error, "a.json", text, sizeof text);
    assert_string_equal(text, "a.json:2:15: This divides by zero whatever the variables are. "
                              "(at /objective)\n"
                              "    \"objective\": \"α/(β-β)\"}\n"
                              "                  ^~~~~~~");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_result_with_a_point),
        cmocka_unit_test(what_is_unknown_is_null),
        cmocka_unit_test(validate_describes_a_small_problem_whole),
        cmocka_unit_test(definitions_params_lets_and_labelled_bounds),
        cmocka_unit_test(a_conflict_says_where_its_members_are),
        cmocka_unit_test(slips_draw_warnings),
        cmocka_unit_test(lists_are_bounded_for_a_large_problem),
        cmocka_unit_test(errors_for_programs_and_for_people)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
