/* Params, generators, filters and data in a model. */
#include "reading.h"

#include <stdlib.h>
#include <string.h>

static const char with_data[] =
    "{'data': {'n': 2, 'kind': 'tech', 'd': [5, 7, 9], 'grid': [[1, 2], [3, 4]],"
    " 'cost': {'a': 1.1, 'b': 2.2}, 'by_year': {'2020': 1, '2021': 2},"
    " 'by_column': {'mean': {'a': 3, 'b': 4}}, 'odd': {'p,q': 1, 'x) + 9*(y': 2},"
    " 'caps': [1, Infinity],"
    " 'T': [{'name': 'A', 'mean': 0.1, 'sector': 'tech', 'next': 'B'},"
    "       {'name': 'B', 'mean': 0.2, 'sector': 'oil', 'next': 'A'}]}, 'model': '%s'}";

static void ranges_and_params(void **state) {
    (void)state;
    static const reading cases[] = {
        {"param n = 3\nmin sum(i*x[i] for i in 1..n)", "min x[1] + 2*x[2] + 3*x[3]"},
        {"min sum(x[i]\n for i in 1..3\n if i != 2)\nsum(x[i] for i in 1..3\n if i == 1)\n+ x[3] "
         "<= 3\n"
         "x[i] >= 0\n for i in 1..3\n if i > 2\n-1 <= x[1]",
         "min x[1] + x[3] | x[1] + x[3] <= 3 | x[1][-1,inf], x[3][0,inf]"},
        {"param kind = 'a b', top = inf\nmin x[kind]\n0 <= x[kind] <= top",
         "min x[a b] | | x[a b][0,inf]"},
        {"min y + sum(x[i] for i in 3..2)", "min y"},
        {"min prod(x[i] for i in -1..0)", "min x[-1]*x[0]"},
        {"min sum(x[i, j] for i in 1..3, j in i+1..3)", "min x[1,2] + x[1,3] + x[2,3]"},
        {"min sum(x[2i][-i] for i in 1..2)", "min x[2][-1] + x[4][-2]"},
        {"param a = 1, b = a + 1\nparam c[i] = b^i for i in 1..2\nmin c[1]*x[b] + c[b]*y",
         "min 2*x[2] + 4*y"},
        {"min x[0]\nx[t] - x[t-1] <= t for t in 1..2\n-1 <= x[0]",
         "min x[0] | -x[0] + x[1] <= 1, -x[1] + x[2] <= 2 | x[0][-1,inf]"},
        {"let s[0] = 10\nlet s[t] = s[t-1] + x[t]\n  for t in 1..2\nmin s[2]",
         "min x[1] + x[2] + 10"},
        {"min x[1] + y[2]\nx[i], y[i] >= i for i in 1..2 if i > 1\nbinary x[i] for i in 1..9",
         "min x[1] + y[2] | | x[1][0,1] binary, y[2][2,inf], x[2][2,1] binary"},
        {"min x[a] + x[b]\ninteger x", "min x[a] + x[b] | | x[a] integer, x[b] integer"},
        {"maximize min(x[i]/i for i in 1..2)",
         "max min(x[i]/i for i in 1..2) where min(x[1], 0.5*x[2])"},
        {"min sum(sqrt(x[i]) for i in 1..2)",
         "min sqrt(x[1]) + sqrt(x[2]) where sqrt(x[1]); sqrt(x[2])"},
        {"min sum(x[i] for i in 1..2); 0 <= x[i] <= 1 for i in 1..2 if i == 2",
         "min x[1] + x[2] | | x[2][0,1]"}};
    expect_readings("%s", cases, COUNT_OF(cases));
}

static void filters(void **state) {
    (void)state;
    static const reading cases[] = {{"i != 2", "min x[1] + x[3] + x[4]"},
                                    {"1 < i <= 3", "min x[2] + x[3]"},
                                    {"mod(i, 2)", "min x[1] + x[3]"},
                                    {"i == 1 or i > 2 and not i == 4", "min x[1] + x[3]"},
                                    {"(i == 1 or i > 2) and (i + 1)*2 > 4", "min x[3] + x[4]"},
                                    {"i not in 2..3", "min x[1] + x[4]"},
                                    {"i in d and d[i] >= 7", "min x[2] + x[3]"},
                                    {"i > 1 if d[i-1] == 7", "min x[3]"},
                                    {"0.1*i == 0.3", "min x[3]"}};
    expect_readings("{'data': {'d': [5, 7, 9]}, 'model': 'min sum(x[i] for i in 1..4 if %s)'}",
                    cases, COUNT_OF(cases));
}

static void data(void **state) {
    (void)state;
    static const reading cases[] = {
        {"param n = 5; min n*x", "min 2*x"},
        {"param n, d; min sum(d[i]*x[i] for i in 1..n)", "min 5*x[1] + 7*x[2]"},
        {"min sum(3*cost[k]*x[k] for k in cost)/len(cost)", "min 1.65*x[a] + 3.3*x[b]"},
        {"min sum(grid[i,j]*x[j] for i in grid for j in grid[i])", "min 4*x[1] + 6*x[2]"},
        {"min sum(T.mean[i]*w[T.next[i]] for i in T)", "min 0.1*w[B] + 0.2*w[A]"},
        {"min T[A,mean]*x + T[`B`].mean*y + by_column.mean[b]*z", "min 0.1*x + 0.2*y + 4*z"},
        {"min sum(w[i] for i in T if T.sector[i] == `oil`)", "min w[B]"},
        {"min sum(w[i] for i in T if T.sector[i] == kind)", "min w[A]"},
        {"min sum(w[i]*w[j] for i in T for j in T if i < j)", "min w[A]*w[B]"},
        {"min sum(x[c] for c in columns(T))", "min x[mean] + x[sector] + x[next]"},
        {"min sum(by_year[t]*x[t+1] for t in by_year)", "min x[2021] + 2*x[2022]"},
        {"min sum(odd[k]*x[k] for k in odd)", "min x[\"p,q\"] + 2*x[x) + 9*(y]"},
        {"min x[1] + x[2]; x[i] <= caps[i] for i in caps", "min x[1] + x[2] | | x[1][-inf,1]"}};
    expect_readings(with_data, cases, COUNT_OF(cases));
}

static void labels_have_the_index_values(void **state) {
    (void)state;
    api_request request = must_read("min sum(k/(x[k] + 1) for k in 1..2)\n"
                                    "pair: x[i] + x[j] <= 3 for i in 1..1 for j in 2..2\n"
                                    "step[i+1]: x[i] <= x[2] for i in 1..1\n"
                                    "x[i]^2 <= i for i in 2..2\n");
    assert_string_equal(ratiod_get_ratio(request.problem, 1)->label, "2/(x[2] + 1)");
    static const char *const labels[] = {"pair[1,2]", "step[2]", "x[2]^2 <= 2"};
    for (int k = 0; k < COUNT_OF(labels); k++)
        assert_string_equal(ratiod_get_constraint(request.problem, k)->label, labels[k]);
    api_request_free(&request);

    request = must_read(
        "{'data': {'d': {'lot #1': 2, 'b': 1}}, 'model': 'min sum(d[k]/x[k] for k in d)'}");
    assert_string_equal(ratiod_get_ratio(request.problem, 0)->label, "d[lot #1]/x[lot #1]");
    api_request_free(&request);
}

static void errors_give_the_place_and_the_indices(void **state) {
    (void)state;
    static const refusal cases[] = {
        {"x[i]/(i - j) <= 1 for i in 1..2 for j in 2..3", 422,
         "For i = 2, j = 2: This divides by zero", "x[i]/(i - j)", NULL},
        {"param cap", 422, "has no value", "cap", NULL},
        {"param c[1] = [1, 2]", 422, "A list is a whole param", "[", NULL},
        {"param top = inf\nx + top <= 1", 422, "is infinite", "top", NULL},
        {"x <= 1 for i = 1..3", 422, "A generator is written", "for i", NULL},
        {"param cap = x", 422, "cannot be in a param", "x", NULL},
        {"x[i] <= 1 for i in assets", 422, "given no data", "assets", NULL},
        {"x[i] <= 1 for i in 1..m", 422, "cannot be in a range", "m", NULL},
        {"x[i] <= 1 for i in 1..2.5", 422, "whole numbers", "2.5", NULL},
        {"x[i] <= 1 for i in range(3)", 422, "1..n", "range", NULL},
        {"x[i] <= 1 for i in 1..2 if x[i] > 0", 422, "cannot be in a filter", "x[i]", NULL},
        {"x[i] <= 1 for i in 1..2 for i in 1..3", 422, "already running", "i", NULL},
        {"x(i) <= 1 for i in 1..2", 422, "index or a product", "x(i)", NULL},
        {"x <= sqrt(i for i in 1..2)", 422, "belongs in sum", "for", NULL},
        {"x <= max(i for i in 2..1)", 422, "no values", "max(i for i in 2..1)", NULL},
        {"let a[i] = x for i in 1..2\na[3] <= 1", 422, "gives \"a[3]\" a value", "a[3]", NULL},
        {"T.mean[1] <= x", 422, "has no columns", "T.mean[1]", NULL},
        {"integer y[i] for i in 1..2", 422, "no variable \"y[1]\"", "y[i]", NULL},
        {"x <= 1 for i in 1..1e12 if i < 0", 413, "expansion limit", "1..1e12", NULL},
        {"x <= 1 for i in 1..1e3 for j in 1..1e6 if 0", 413, "expansion limit", "1..1e6", NULL}};
    expect_refusals("min x\n%s\n", cases, COUNT_OF(cases));

    static const char *const with_words[][2] = {
        {"min sum(d[t+1]*x[t] for t in d)", "For t = 3: The data \"d\" has no key \"4\""},
        {"min T.mena[A]*x", "nearest is \"mean\""},
        {"min sum(x[i] for i in cots)", "nearest is \"cost\""},
        {"min sum(x[i] for i in n)", "1..n"},
        {"min d*x", "Add an index"},
        {"min sum(i*x for i in cost)", "is a key, not a number"},
        {"min sum(x for i in T if T.sector[i] == oil)", "in quotes"},
        {"min T.sector[A]*x", "not \"tech\""},
        {"let n = 3; min n*x", "both a let and data"}};
    for (int k = 0; k < COUNT_OF(with_words); k++) {
        char *text = framed(with_data, with_words[k][0]);
        api_error error = must_refuse(text, NULL);
        if (!strstr(error.detail, with_words[k][1]))
            fail_msg("%s gave %s", with_words[k][0], error.detail);
        free(text);
    }
}

/* The limits count terms and bytes, so passing them shows that both grow only with the terms. */
static void a_dense_covariance_costs_a_few_steps_a_term(void **state) {
    (void)state;
    for (int n = 100; n <= 316; n += 216) {
        buffer b = {0};
        add_text(&b, "min sqrt(sum(1/(i + j)*w[i]*w[j] for i in 1..%d for j in 1..%d))\n", n, n);
        api_limits limits = api_default_limits();
        limits.expansion = 10 * (size_t)(n * n);
        limits.memory = 400 * (size_t)(n * n);
        api_request request;
        api_error error;
        if (!api_read_request(b.text, b.length, &limits, &request, &error))
            fail_msg("%s", error.detail);
        const ratiod_ratio *variance = ratiod_get_definition(request.problem, 0)->arguments->ratios;
        assert_int_equal(variance->numerator.entry_count, n * (n + 1) / 2);
        api_request_free(&request);
        free(b.text);
    }
}

/* A random generator means what its terms, written out one by one, mean. */
static void generators_agree_with_the_written_out_model(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 300; trial++) {
        int first = (int)draw(&seed, 5) - 2, last = first + (int)draw(&seed, 4);
        int shift = (int)draw(&seed, 3), skipped = (int)draw(&seed, 5);
        buffer brief = {0}, full = {0};
        add_text(
            &brief,
            "min y + sum(0.1*i*x[i+%d]*x[j] + 1/(y + j) for i in %d..%d for j in i..%d if i + j "
            "!= %d)\n",
            shift, first, last, last, skipped);
        add_text(&full, "min y");
        for (int i = first; i <= last; i++)
            for (int j = i; j <= last; j++)
                if (i + j != skipped)
                    add_text(&full, " + 0.1*%d*x[%d]*x[%d] + 1/(y + %d)", i, i + shift, j, j);
        api_request generated = must_read(brief.text), written = must_read(full.text);
        char *wanted = strdup(described(written.problem));
        assert_string_equal(described(generated.problem), wanted);
        free(wanted);
        free(brief.text);
        free(full.text);
        api_request_free(&generated);
        api_request_free(&written);
    }
}

/* Long sums are merged, sorted by bytes and added term by term, as short ones are not. */
static void long_sums_have_the_coefficients_that_counting_gives(void **state) {
    (void)state;
    enum { N = 300 };
    uint64_t seed = 2;
    for (int trial = 0; trial < 60; trial++) {
        double wanted[N + 1] = {0};
        buffer b = {0};
        add_text(&b, "min y + 0*sum(x[i] for i in 1..%d)", N);
        for (uint64_t part = 0, parts = 2 + draw(&seed, 4); part < parts; part++) {
            int count = 1 + (int)draw(&seed, N), stride = draw(&seed, 3) ? 1 : 7;
            int gap = 2 + (int)draw(&seed, 400), weight = (int)draw(&seed, 7) - 3;
            add_text(&b, " + %d*sum(2*i*x[mod(%d*i, %d) + 1] for i in 1..%d if mod(i, %d))", weight,
                     stride, N, count, gap);
            for (int i = 1; i <= count; i++)
                wanted[stride * i % N + 1] += i % gap ? 2 * i * weight : 0;
        }
        api_request request = must_read(b.text);
        const ratiod_affine *f = &ratiod_get_ratio(request.problem, 0)->numerator.linear;
        for (int k = 1; k < f->count; k++) {
            assert_true(f->index[k] > f->index[k - 1] && f->value[k] != 0);
            wanted[f->index[k]] -= f->value[k];
        }
        for (int i = 1; i <= N; i++)
            assert_true(wanted[i] == 0);
        api_request_free(&request);
        free(b.text);
    }
}

/* In brackets a body is read as an expression each time, and not as a plain product. */
static void a_plain_product_means_what_its_expression_does(void **state) {
    (void)state;
    static const char *const factors[] = {
        "T.mean[i]", "cost[k]", "x[i]", "x[k]",      "y",    "0.3",  "0",
        "j",         "d[j]",    "p",    "grid[j,j]", "e[j]", "x[j]", "by_column.mean[k]"};
    uint64_t seed = 3;
    for (int trial = 0; trial < 300; trial++) {
        buffer body = {0};
        for (uint64_t k = 0, count = 1 + draw(&seed, 4); k < count; k++)
            add_text(&body, "%s%s", k ? "*" : "", factors[draw(&seed, COUNT_OF(factors))]);
        char *meanings[2];
        for (int bracketed = 0; bracketed < 2; bracketed++) {
            buffer model = {0};
            add_text(&model,
                     "param p = 1.5; let e[1] = 3; let e[2] = y + 1; "
                     "min z + sum(%s%s%s for j in 1..2 for i in T for k in cost)",
                     bracketed ? "(" : "", body.text, bracketed ? ")" : "");
            char *text = framed(with_data, model.text);
            api_request request = must_read(text);
            meanings[bracketed] = strdup(described(request.problem));
            api_request_free(&request);
            free(text), free(model.text);
        }
        assert_string_equal(meanings[0], meanings[1]);
        free(meanings[0]), free(meanings[1]), free(body.text);
    }
}

static void add_numbers(buffer *b, uint64_t *seed, int count, bool keyed, bool backward) {
    static const char *const cells[] = {"0", "1", "0.3", "-2.5", "7", "[4]", "0.1234567890123456"};
    add_text(b, keyed ? "{" : "[");
    for (int k = 0; k < count; k++) {
        add_text(b, k ? "," : "");
        if (keyed)
            add_text(b, "'%d':", backward ? count - k : k + 1);
        add_text(b, "%s", draw(seed, 8) ? "1.5" : cells[draw(seed, COUNT_OF(cells))]);
    }
    add_text(b, keyed ? "}" : "]");
}

static double value_at_a_point(const ratiod_problem *problem) {
    double x[1000];
    assert_true(ratiod_variable_count(problem) <= COUNT_OF(x));
    for (int j = 0; j < ratiod_variable_count(problem); j++)
        x[j] = 1 + sqrt(j);
    return ratiod_objective_value(problem, x);
}

/* In brackets, a body is read afresh at each turn. */
static void a_long_run_means_what_its_turns_do(void **state) {
    (void)state;
    static const char *const factors[] = {"c[i]", "m[j,i]", "m[j][i]", "o[j,i]", "x[i]",
                                          "x[j]", "y[j,i]", "y[i,j]",  "y[i,i]", "z[i+1]",
                                          "i",    "j",      "0.3",     "e[i]",   "l[i]"};
    static const char *const sets[] = {"1..70", "3..69", "j..70", "c", "l", "m[j]", "o[j]"};
    uint64_t seed = 4;
    for (int trial = 0; trial < 200; trial++) {
        buffer data = {0}, body = {0};
        add_text(&data, "'c':"), add_numbers(&data, &seed, 70, true, true);
        add_text(&data, ",'l':"), add_numbers(&data, &seed, 70, false, false);
        for (int keyed = 0; keyed < 2; keyed++)
            for (int j = 0; j < 3; j++) {
                add_text(&data, j ? "," : keyed ? "],'o':{'1':" : ",'m':[");
                if (keyed && j)
                    add_text(&data, "'%d':", j + 1);
                add_numbers(&data, &seed, 70, keyed, j == 2);
            }
        for (uint64_t k = 0, count = 1 + draw(&seed, 3); k < count; k++)
            add_text(&body, "%s%s", k ? "*" : "", factors[draw(&seed, COUNT_OF(factors))]);
        const char *set = sets[draw(&seed, COUNT_OF(sets))];
        double values[2];
        for (int bracketed = 0; bracketed < 2; bracketed++) {
            buffer text = {0};
            add_text(&text,
                     "{'data': {%s}}, 'model': 'let e[i] = i/4 for i in 1..70; "
                     "min sum(x[i] + y[j,i] for j in 1..3 for i in %s) + "
                     "mean(%s%s%s for j in 1..3 for i in %s)'}",
                     data.text, set, bracketed ? "(" : "", body.text, bracketed ? ")" : "", set);
            api_request request = must_read(text.text);
            values[bracketed] = value_at_a_point(request.problem);
            api_request_free(&request);
            free(text.text);
        }
        assert_true(fabs(values[0] - values[1]) <= 1e-13 * fabs(values[1]));
        free(body.text), free(data.text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ranges_and_params),
        cmocka_unit_test(filters),
        cmocka_unit_test(data),
        cmocka_unit_test(labels_have_the_index_values),
        cmocka_unit_test(errors_give_the_place_and_the_indices),
        cmocka_unit_test(a_dense_covariance_costs_a_few_steps_a_term),
        cmocka_unit_test(long_sums_have_the_coefficients_that_counting_gives),
        cmocka_unit_test(a_plain_product_means_what_its_expression_does),
        cmocka_unit_test(a_long_run_means_what_its_turns_do),
        cmocka_unit_test(generators_agree_with_the_written_out_model)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
