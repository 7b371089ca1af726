/* What keys a table, what an index runs over, and what a filter keeps. */
#include "reading.h"

#include <stdlib.h>
#include <string.h>

static const char with_tables[] =
    "{'tables': {"
    " 'R': 'month,gold,bonds\\n202301,1,2\\n202302,3,5',"
    " 'P': 'id,price\\n3,30\\n1,10\\n2,20', 'Q': 'id,cost,name\\n103,3,tea\\n101,1,rice', 'S': "
    "'id,n\\n101,4\\n103,5',"
    " 'O': 'order,product\\nA,1\\nB,3', 'N': 'x,y\\n1,2\\n2,7', 'F': ',v\\n0,5\\n1,6',"
    " 'arcs': 'from,to,cost\\nmill,hub,1\\nhub,town,3\\nmill,town,5',"
    " 'chain': 'from,to,cost\\nmill,hub,1\\nhub,town,3', 'legs': 'cost,a,b\\n7,1,2\\n9,1,3',"
    " 'nodes': 'node\\nMILL\\nhub\\ntown', 'twins': 'k,v\\na,1\\nA,2',"
    " 'A': 'asset,sector,share,on\\nZ,Tech,45%,TRUE\\nB, tech ,5%,FALSE\\nC,Öl,50%,TRUE',"
    " 'D': 'day,p\\n2024-01-02,10\\n2024-01-05,12\\n2024-02-01,17',"
    " 'U': 'day,p\\n9/20/2024,1\\n10/1/2024,2', 'W': 'day,p\\n2024-02-01,1\\n2024-01-05,2',"
    " 'T': 'k,v\\na,1\\nb,3\\nTotal,4', 'M': 'k,v\\na,1\\nb,3\\nMean,2', 'H': 'Ash,1,2\\nElm,2,7',"
    " 'K': 'w,v\\n2,1\\n5,3', 'J': 'product,n\\n101,4\\n103,5', 'Y': 'year,a\\n2023,1\\n2023,2',"
    " 'Z': ',month,a\\n0,202302,1\\n1,202301,2', 'V': 'day,p\\n3/31/2024,1\\n2/29/2024,2',"
    " 'X': 'day\\n2024-01\\n2024-03\\n2024-02', 'B': 'Ash,1950,2100\\nElm,2,7', 'bare': 'Z\\nB',"
    " 'C': '0,1\\n1,0', 'E': 'k,v', 'G': 'item,1,2\\ntea,5,7'},"
    " 'data': {'held': {'id': [2, 1], 'v': [5, 7]}, 'rows': {'1': {'Id': 2, 'v': 5}, '2': {'Id': "
    "1, 'v': 7}},"
    " 'given': [4, 6], 'names': ['tech'], 'nest': {'a': {'b': 2}, 'c': {'a': 3}}},"
    " 'model': '%s'}";

static void declared_keys(void **state) {
    (void)state;
    static const reading cases[] = {
        {"param R by month; min sum(R[t,a]*w[a] for t in R for a in columns(R))",
         "min 4*w[gold] + 7*w[bonds]"},
        {"param R by row; min sum(w[a] for a in columns(R))", "min w[month] + w[gold] + w[bonds]"},
        {"param P by ID; min sum(P[O.product[o]]*x[o] for o in O)", "min 10*x[A] + 30*x[B]"},
        {"param P by row, n = 2; min P.price[1]*x[n]", "min 30*x[2]"},
        {"param P by price; min sum(P.id[k]*x[k] for k in P)", "min 3*x[30] + x[10] + 2*x[20]"},
        {"param F by ``; min F.v[1]*x", "min 6*x"},
        {"param Q by id, S by id; min sum(Q[i]*S[i]*x[i] for i in Q)", "min 15*x[103] + 4*x[101]"},
        {"param legs by a, b; min sum(legs[i,j]*x[i,j] for (i,j) in legs)",
         "min 7*x[1,2] + 9*x[1,3]"},
        {"param H by row; min len(H)*H[1,3]*x", "min 4*x"},
        {"param C by row; min len(C)*C[1,2]*x", "min 2*x"},
        {"param G by item; min G[tea,2]*x", "min 7*x"},
        {"param E by k; min x + sum(E[k]*y[k] for k in E)", "min x"},
        {"param T by row; min len(T)*x", "min 3*x"},
        {"param rows by id; min rows[1]*x", "min 7*x"},
        {"param Y by row; min len(columns(Y))*x", "min 2*x"},
        /* Neither reading changes these. */
        {"min sum(K.w[k]*K.v[k]*x[k] for k in 1..2)", "min 2*x[1] + 15*x[2]"},
        {"min sum(P.price[k]*x[k] for k in P)", "min 30*x[1] + 10*x[2] + 20*x[3]"},
        {"min sum(R.gold[t]*x[t] for t in 1..2)", "min x[1] + 3*x[2]"},
        {"min N.y[2]*x", "min 7*x"},
        {"min sum(T[k]*x[k] for k in T)/T[Total]", "min 0.25*x[a] + 0.75*x[b]"},
        {"min sum(M[k]*x[k] for k in M if k != `mean`)", "min x[a] + 3*x[b]"}};
    expect_readings(with_tables, cases, COUNT_OF(cases));
}

static void sets(void **state) {
    (void)state;
    static const reading cases[] = {
        {"min sum(arcs.cost[i,j]*x[i,j] for (i,j) in arcs)/len(arcs)*3",
         "min x[mill,hub] + 3*x[hub,town] + 5*x[mill,town]"},
        {"min sum(chain.cost[i,j]*x[j] for (i,j) in chain)", "min x[hub] + 3*x[town]"},
        {"min sum(x[i,j] + 2*x[j,i] + x[i] for (i,j) in chain)",
         "min x[mill,hub] + 2*x[hub,mill] + x[mill] + x[hub,town] + 2*x[town,hub] + x[hub]"},
        {"min chain.cost[hub]*x + chain[hub,town]*y + arcs[hub,town,`cost`]*z",
         "min 3*x + 3*y + 3*z"},
        {"min sum(x[j] for i in nodes, j in nodes if (i,j) in arcs)", "min x[hub] + 2*x[town]"},
        {"min sum(x[i] for i in nodes if (i,`town`) not in arcs)", "min x[town]"},
        {"min sum(nest[i,j]*x[i] for (i,j) in nest)", "min 2*x[a] + 3*x[c]"},
        {"min sum(x[s] for s in distinct(A.sector))", "min x[Tech] + x[Öl]"},
        {"min len(distinct(arcs.from))*x", "min 2*x"},
        {"min sum(s*x[1] for s in distinct(A[`share`]))", "min x[1]"},
        {"min sum(k*x[k] for k in [1, 2,\\n 5])", "min x[1] + 2*x[2] + 5*x[5]"},
        {"min sum(x[k] for i in 1..2 for k in [i, 9])", "min x[1] + 2*x[9] + x[2]"},
        {"param L = [`a`, `b`]; min sum(x[k] for k in L)", "min x[a] + x[b]"},
        {"param c = [3, 3]; min sum(c[i]*x[i] for i in c)", "min 3*x[1] + 3*x[2]"},
        {"param given = [1]; min sum(x[k] for k in given)", "min x[4] + x[6]"},
        {"param c = [[1, 2], [3, 4]], h = [1 + 1]*2; min c[2,1]*h*x", "min 12*x"},
        {"min mean(D[d]*x for d in D) + mean(y, z)", "min 13*x + 0.5*y + 0.5*z"},
        {"min sum((D[d] - D[previous(d)])*x[d] for d in D if d != first(D))",
         "min 2*x[2024-01-05] + 5*x[2024-02-01]"},
        {"min x[previous(last(D))] + sum((next(k) - k)*y for k in [1, 4] if k < last([1, 4]))",
         "min x[2024-01-05] + 3*y"},
        {"min next(1 - x) + mean(2 - x); 0 <= next <= 1; 0 <= mean <= 1",
         "min next*(-x + 1) + mean*(-x + 2) | | next[0,1], mean[0,1]"}};
    expect_readings(with_tables, cases, COUNT_OF(cases));
}

static void filters(void **state) {
    (void)state;
    static const reading cases[] = {
        {"min sum(x[a] for a in A if A.sector[a] == `TECH `)", "min x[Z] + x[B]"},
        {"min sum(x[a] for a in A if A.sector[a] in [`öl`])", "min x[C]"},
        {"min sum(x[a] for a in A if A.sector[a] not in names)", "min x[C]"},
        {"min sum(x[a] for a in A if A.share[a] > 0.1 and A.on[a])", "min x[Z] + x[C]"},
        {"min sum(x[k] for k in 1..1 if (`Mill `, ` hub`) in arcs)", "min x[1]"},
        {"min sum(given[k]*x[k] for k in 1..4 if k in given)", "min 4*x[1] + 6*x[2]"},
        {"min sum(x[a] for a in A if A.share[a] == 5%)", "min x[B]"},
        {"min sum(x[a,b] for a in A, b in A if a < b)", "min x[Z,B] + x[Z,C] + x[B,C]"},
        {"min sum(x[i,j] for i in twins, j in twins if i == j)", "min x[a,a] + x[A,A]"},
        {"min sum(x[d] for d in D if d > `2024-01-02` and d <= `2024-01`)", "min x[2024-01-05]"},
        {"min sum(x[n,j] for n in nodes for (i,j) in arcs if i == n)",
         "min x[MILL,hub] + x[MILL,town] + x[hub,town]"}};
    expect_readings(with_tables, cases, COUNT_OF(cases));
}

static void what_could_be_meant_in_two_ways_is_refused(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"min sum(w[a] for a in columns(R))", "\"param R by month\""},
        {"min sum(w[a] for t in R for a in R[t])", "\"param R by month\""},
        {"min sum(P.price[O.product[o]]*x[o] for o in O)", "\"param P by id\""},
        {"min Q.cost[101]*x", "\"param Q by id\""},
        {"min sum(Q.cost[i]*S.n[i]*x[i] for i in Q)", "\"param S by id\""},
        {"min sum(x[o] for i in P for o in O if O.product[o] == i)", "\"param P by id\""},
        {"min y + sum(x[o] for o in O for i in Q if i == 100 + O.product[o])", "\"param Q by id\""},
        {"min y + sum(x[i] for i in Q if i == 101)", "\"param Q by id\""},
        {"min y + sum(x[o] for o in O if O.product[o] in P)", "\"param P by id\""},
        {"min F.v[1]*x", "param F by ''"},
        {"min sum(P.price[k]*x[k] for k in 1..3)", "\"param P by id\""},
        {"min sum(Q.cost[i]*J.n[i]*x[i] for i in Q)", "\"param J by product\""},
        {"min sum(w[a] for a in columns(Y))", "\"param Y by year\""},
        {"min sum(w[a] for a in columns(Z))", "\"param Z by month\""},
        {"min sum(S.n[O.product[o]]*x[o] for o in O if o == `A`)", "\"param S by id\""},
        {"min rows.v[1]*x", "\"param rows by Id\""},
        {"min len(B)*x", "may be the header"},
        {"min sum(x[a] for a in A if a in bare)", "may be the header of \"bare\""},
        {"param held by id; min held.v[1]*x", "held by columns"},
        {"param rows by a, b, c; min x", "no such columns"},
        {"min sum(x[k] for k in 1..6 if k in given)", "distinct(given) or"},
        {"min given[1]*sum(x[o] for o in O if O.product[o] in given)", "distinct(given) or"},
        {"param c = [2, 5]; min sum(c[i]*y for i in 1..2) + sum(i*x for i in c)", "distinct(c) or"},
        {"min x[last(V)]", "Sort the table"},
        {"min x[last(X)]", "Sort the table"},
        {"param Z by month; min x[first(Z)]", "Sort the table"},
        {"min y + sum(x[d] for d in D if d == 2024-01-05)", "in quotes"},
        {"min sum(x[d] for d in D if 2024-01-05 != d)", "in quotes"},
        {"min len(M)*x", "\"Mean\" may sum up"},
        {"min sum(x[v] for v in distinct(M.v))", "\"Mean\" may sum up"},
        {"min sum(x[i] for i in 1..2 if i == first(distinct(M.v)))", "\"Mean\" may sum up"},
        {"min x[last(M)]", "\"Mean\" may sum up"},
        {"min sum(x[d] for d in U if d >= `9/15/2024`)", "dates written like"},
        {"min sum(x[d] for d in U for e in U if d < e)", "dates written like"},
        {"min sum(x[a] for a in A if A.sector[a] < `u`)", "have no order"},
        {"min sum(x[previous(d)] for d in D)", "Nothing comes before the first"},
        {"min sum(x[next(d)] for d in 1..2)", "Nothing comes after the last"},
        {"min x[first(W)]", "Sort the table"},
        {"min sum(x[a] for a in arcs)", "needs 2 indices"},
        {"min arcs.cost[mill]*x", "needs 2 indices"},
        {"min arcs.cost[town,hub]*x", "no row town,hub"},
        {"min sum(x[i] for (i,j) in legs)", "by from, to"},
        {"param P by idd; min x", "nearest is \"id\""},
        {"param arcs by from; min x", "Two rows are named \"mill\""},
        {"min len(P)*x; param P by id", "before its first use"},
        {"param c = [2, 5]; min c[1]*sum(x[i] for i in c)", "distinct(c) or 1..len(c)"},
        {"min sum(x[i] for i in [1, 1])", "repeated value"},
        {"min sum(x[i] for i in [1,000, 2,000])", "thousands separator"},
        {"min mean(x for i in 2..1)", "no values"},
        {"min sum(y[A.sector[a]] for a in A); y[s] >= 0 for s in distinct(A.sector)",
         "y[Tech] and y[tech] are two variables"},
        {"min s[2]; s[t] == s[t-1] + 1 for t in 1..2; s[t] >= 0 for t in 1..2", "reaches s[0]"},
        {"min s[1]; s[t] <= s[t+1] for t in 1..2; binary s[t] for t in 1..2", "reaches s[3]"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        char *text = framed(with_tables, cases[k][0]);
        api_error error = must_refuse(text, NULL);
        if (!strstr(error.detail, cases[k][1]))
            fail_msg("%s gave %s", cases[k][0], error.detail);
        free(text);
    }
}

static void an_index_may_reach_a_variable_that_is_provided_for(void **state) {
    (void)state;
    static const reading cases[] = {
        {"s[1] >= 0; s[0] == 5", "min s[1] | s[1] - s[0] >= 0 | s[1][0,inf], s[0][5,5]"},
        {"s[1] >= 0; s[0] >= -inf", "min s[1] | s[1] - s[0] >= 0 | s[1][0,inf]"},
        {"", "min s[1] | s[1] - s[0] >= 0"}};
    expect_readings("min s[1]\ns[t] >= s[t-1] for t in 1..1\n%s", cases, COUNT_OF(cases));
}

static void a_value_that_matches_no_cell_draws_a_warning(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"for a in A if A.sector[a] == `tehc`", "\"tehc\" in this filter. The nearest value is "
                                                "\"Tech\""},
        {"for a in A if not (A.sector[a] != `oil`)", "\"oil\""},
        {"for k in 1..2 for a in A if A.sector[a] in [`tech`, `gas`]", "\"gas\""},
        {"for s in [`tech`, `gas`] for a in A if A.sector[a] == s", "\"gas\""},
        {"for s in names for a in A if A.sector[a] == s", "\"1\""},
        {"for a in A if a == `B` and A.sector[a] == `öl`", NULL},
        {"for a in T if a != `Total`", NULL},
        {"for a in 1..3 if a == 4", NULL},
        {"for n in nodes for (a,b) in arcs if a == n or b == n", NULL}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        char *model = framed("min y + sum(x[a] %s)", cases[k][0]);
        char *text = framed(with_tables, model);
        api_request request = must_read(text);
        int found = 0;
        for (const api_warning *w = request.warnings; w < request.warnings + request.warning_count;
             w++)
            if (!strcmp(w->code, "empty_filter"))
                found += cases[k][1] && strstr(w->message, cases[k][1]) ? 1 : 2;
        if (found != (cases[k][1] != NULL))
            fail_msg("%s gave %s", model, request.warnings[0].message);
        api_request_free(&request);
        free(text), free(model);
    }
}

/* "0 or" leaves no equation that must hold, so that every row is tried. */
static void an_indexed_filter_keeps_what_trying_every_row_keeps(void **state) {
    (void)state;
    static const char *const cells[] = {"p", "P", "q", "1", "01", "1.0", "2", "100%", "é", "É", ""};
    static const char *const tests[] = {"T.u[a] == n",
                                        "n == T.v[a]",
                                        "T.u[a] == T.v[b]",
                                        "T.v[a] == 1",
                                        "T.u[a] != n",
                                        "a == b",
                                        "(T.u[a], n) in E",
                                        "(T.v[b], T.v[a]) in E",
                                        "(T.u[a], 1) not in E",
                                        "not T.u[a] == `p`",
                                        "T.u[a] == T.v[a]",
                                        "T.v[a] in [1, `q`]",
                                        "(T.u[a] == n or a == b)",
                                        "(T.v[a] == n and T.u[a] == T.u[b])",
                                        "a != first(T) and T.u[previous(a)] == n"};
    static const char *const joints[] = {" and ", " or "};
    uint64_t seed = 1;
    for (int trial = 0; trial < 400; trial++) {
        buffer table = {0}, filter = {0}, indexed = {0}, scanned = {0};
        for (int i = 0; i < 6; i++)
            add_text(&table, "r%d,%s,%s\\n", i, cells[draw(&seed, COUNT_OF(cells))],
                     cells[draw(&seed, COUNT_OF(cells))]);
        for (uint64_t k = 0, count = 1 + draw(&seed, 3); k < count; k++)
            add_text(&filter, "%s%s", k == 0 ? "" : joints[draw(&seed, COUNT_OF(joints))],
                     tests[draw(&seed, COUNT_OF(tests))]);
#define MODEL(FILTER)                                                                              \
    "{'tables': {'T': 'k,u,v\\n%s', 'E': 'f,t\\np,1\\np,P\\nq,é\\n1,p\\nÉ,01\\né,01'},"         \
    " 'model': 'min y + sum(x[a,b]*z[n] %s if " FILTER ")'}"
        const char *loops = draw(&seed, 2) ? "for n in [`p`, 1, `é`] for b in T for a in T"
                                           : "for n in [`p`, 1, `é`] for a in T for b in T";
        add_text(&indexed, MODEL("%s"), table.text, loops, filter.text);
        add_text(&scanned, MODEL("0 or %s"), table.text, loops, filter.text);
        api_request quick = must_read(indexed.text), slow = must_read(scanned.text);
        char *wanted = strdup(described(slow.problem));
        assert_string_equal(described(quick.problem), wanted);
        api_request_free(&quick), api_request_free(&slow);
        free(wanted), free(table.text), free(filter.text), free(indexed.text), free(scanned.text);
    }
}

/* Trying every arc for every node would take 2,000,000 turns for each sum. */
static void a_filter_on_equality_spends_by_the_rows_that_match(void **state) {
    (void)state;
    static const char *const loops[] = {"(i,j) in arcs if i == n",
                                        "(i,j) in arcs if j == n or n == i",
                                        "(i,j) in arcs if i != j and (j == n or i == n)",
                                        "(i,j) in arcs if i == n if j == last(nodes)",
                                        "i in [n] for j in nodes if i != j and (i,j) in arcs"};
    enum { NODES = 1000 };
    for (int k = 0; k < COUNT_OF(loops); k++) {
        buffer b = {0};
        add_text(&b, "{\"tables\": {\"nodes\": \"node");
        for (int i = 0; i < NODES; i++)
            add_text(&b, "\\nN%d", i);
        add_text(&b, "\", \"arcs\": \"from,to");
        for (int i = 0; i < 2 * NODES; i++)
            add_text(&b, "\\nN%d,N%d", i / 2, (i / 2 + 1 + i % 2) % NODES);
        add_text(&b,
                 "\"}, \"model\": \"min y\\ny + sum(x[i,j] for %s) >= 1 for n in "
                 "nodes\"}",
                 loops[k]);
        api_limits limits = api_default_limits();
        limits.expansion = 30000;
        api_request request;
        api_error error;
        if (!api_read_request(b.text, b.length, &limits, &request, &error))
            fail_msg("%s gave %s", loops[k], error.detail);
        static const int arcs[] = {2 * NODES, 2 * NODES, 2 * NODES, 2, 2 * NODES};
        assert_int_equal(ratiod_variable_count(request.problem), 1 + arcs[k]);
        api_request_free(&request);
        free(b.text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(declared_keys),
        cmocka_unit_test(sets),
        cmocka_unit_test(filters),
        cmocka_unit_test(what_could_be_meant_in_two_ways_is_refused),
        cmocka_unit_test(an_index_may_reach_a_variable_that_is_provided_for),
        cmocka_unit_test(a_value_that_matches_no_cell_draws_a_warning),
        cmocka_unit_test(an_indexed_filter_keeps_what_trying_every_row_keeps),
        cmocka_unit_test(a_filter_on_equality_spends_by_the_rows_that_match)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
