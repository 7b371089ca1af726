/* Alternatives and ranges through the library: the callback, cancelling, and checkpoints. */
#include "model_text.h"

#include <stdlib.h>

enum { SOLUTIONS = 6, AMPLE = 1 << 24 };

static const char model[] =
    "let share = x/(1 + n + m)\n"
    "max (3n + 2m + x)/(4 + n*m + (x - 1)^2) + x*(m - y)/(2 + n + y^2) + sqrt(y + n)\n"
    "n + 2m + x + y <= 9; 0 <= n <= 6; 0 <= m <= 4; 0 <= x <= 3; 0 <= y <= 2; integer n, m\n"
    "options solutions = 6, within = 10%, ranges = \"n, x, y, share\"";

typedef struct {
    api_request request;
    ratiod_options options;
    ratiod_run *run;
    ratiod_result result;
    void *checkpoint;
    size_t size;
    int calls, cancel_at, alternatives_seen;
    double main_objective;
    int64_t nodes;
} journey;

static void keep(const void *bytes, size_t size, void *context) {
    journey *j = context;
    free(j->checkpoint);
    j->checkpoint = memcpy(malloc(size), bytes, size);
    j->size = size;
}

/* It cancels once only. */
static bool watch(const ratiod_progress *progress, void *context) {
    journey *j = context;
    assert_true(progress->nodes >= j->nodes);
    j->nodes = progress->nodes;
    if (!ratiod_get_range(j->run, 0))
        return true;
    if (j->calls++ == 0)
        j->main_objective = progress->objective;
    assert_true(progress->objective == j->main_objective);
    j->alternatives_seen = ratiod_alternative_count(j->run);
    return j->calls != j->cancel_at;
}

static journey set_out(int threads) {
    journey j = {.request = read_model(model), .options = ratiod_default_options()};
    api_options none = api_default_options();
    api_error error;
    assert_true(api_request_override(&j.request, &none, &error));
    j.options.threads = threads;
    j.options.callback = watch;
    return j;
}

static void run_leg(journey *j, int64_t node_limit) {
    ratiod_result last = j->result;
    ratiod_progress earlier = {last.seconds, last.nodes,    last.objective, last.bound,
                               last.gap,     last.solution, false};
    ratiod_run_free(j->run);
    j->run = ratiod_run_create();
    api_request_ask(&j->request, j->run);
    ratiod_run_save(j->run, keep, j, AMPLE);
    if (last.solution)
        assert_int_equal(ratiod_run_continue(j->run, &earlier, j->checkpoint, j->size), RATIOD_OK);
    j->options.context = j;
    j->options.node_limit = node_limit;
    j->calls = 0;
    assert_int_equal(ratiod_solve_run(j->request.problem, &j->options, j->run, &j->result),
                     RATIOD_OK);
    ratiod_result_free(&last);
}

static void finish(journey *j) {
    ratiod_result_free(&j->result);
    ratiod_run_free(j->run);
    free(j->checkpoint);
    api_request_free(&j->request);
}

static bool is_cut_short(const journey *j) {
    for (int k = 0; k < ratiod_warning_count(j->run); k++)
        if (strcmp(ratiod_get_warning(j->run, k)->code, "cut_short") == 0)
            return true;
    return false;
}

/* What it has is true, and if it was not cut short, that is all. */
static void expect_part_of(const journey *j, const journey *whole) {
    assert_int_equal(j->result.status, RATIOD_OPTIMAL);
    int count = ratiod_alternative_count(j->run);
    assert_true(count == SOLUTIONS - 1 || is_cut_short(j));
    for (int k = 0; k < count; k++)
        expect_near(ratiod_get_alternative(j->run, k)->objective,
                    ratiod_get_alternative(whole->run, k)->objective, 3e-6);
    for (int k = 0; k < whole->request.ranged_count; k++) {
        const ratiod_range *own = ratiod_get_range(j->run, k);
        const ratiod_range *tight = ratiod_get_range(whole->run, k);
        expect_at_most(own->lower, tight->lower + 3e-4);
        expect_at_most(tight->upper, own->upper + 3e-4);
        if (!is_cut_short(j))
            expect_near(own->upper - own->lower, tight->upper - tight->lower, 6e-4);
    }
}

static void a_cancel_gives_what_is_known_and_a_checkpoint_goes_on(void **state) {
    (void)state;
    journey whole = set_out(1);
    run_leg(&whole, 0);
    assert_false(is_cut_short(&whole));
    assert_int_equal(whole.alternatives_seen, SOLUTIONS - 1);
    for (int cancel_at = 1; cancel_at <= 9; cancel_at += 4) {
        journey j = set_out(2);
        j.cancel_at = cancel_at;
        run_leg(&j, 0);
        assert_true(j.calls <= cancel_at && (cancel_at > 1 || is_cut_short(&j)));
        expect_part_of(&j, &whole);
        bool was_cut = is_cut_short(&j);
        j.cancel_at = 0;
        run_leg(&j, 0);
        assert_true((ratiod_run_resumed(j.run) || !was_cut) && !is_cut_short(&j));
        expect_part_of(&j, &whole);
        finish(&j);
    }
    finish(&whole);
}

static void short_legs_reach_the_same_answers(void **state) {
    (void)state;
    journey whole = set_out(1), j = set_out(1);
    run_leg(&whole, 0);
    j.cancel_at = 1;
    run_leg(&j, 0);
    j.cancel_at = 0;
    int legs = 0;
    for (; is_cut_short(&j) && legs < 40; legs++) {
        run_leg(&j, whole.result.nodes / 5);
        assert_true(ratiod_run_resumed(j.run));
        expect_part_of(&j, &whole);
    }
    assert_true(legs > 2 && !is_cut_short(&j));
    finish(&j);
    finish(&whole);
}

static void a_checkpoint_answers_only_what_it_was_asked(void **state) {
    (void)state;
    journey whole = set_out(1), j = set_out(1);
    run_leg(&whole, 0);
    j.request.options.within = 5;
    run_leg(&j, whole.result.nodes * 3 / 4);
    assert_true(is_cut_short(&j) && j.result.status == RATIOD_OPTIMAL);
    j.request.options.within = 10;
    run_leg(&j, 1);
    assert_true(ratiod_run_resumed(j.run));
    expect_part_of(&j, &whole);
    j.options.rel_gap /= 10;
    run_leg(&j, 0);
    assert_false(ratiod_run_resumed(j.run));
    expect_at_most(j.result.gap, j.options.rel_gap * j.result.objective);
    expect_part_of(&j, &whole);
    finish(&j);
    finish(&whole);
}

static void a_damaged_checkpoint_is_set_aside(void **state) {
    (void)state;
    journey whole = set_out(1);
    run_leg(&whole, 0);
    for (int damage = 0; damage < 5; damage++) {
        journey j = set_out(1);
        run_leg(&j, whole.result.nodes * 3 / 4);
        assert_true(is_cut_short(&j) && j.result.status == RATIOD_OPTIMAL);
        const size_t sizes[] = {j.size, j.size, j.size - 1, j.size / 16 * 8, 8};
        if (damage < 2) /* the release's stamp, or what follows it */
            ((unsigned char *)j.checkpoint)[damage ? j.size / 2 : 0] ^= 1;
        j.size = sizes[damage];
        run_leg(&j, 0);
        assert_false(ratiod_run_resumed(j.run) || is_cut_short(&j));
        expect_part_of(&j, &whole);
        finish(&j);
    }
    finish(&whole);
}

static void bad_questions_are_refused(void **state) {
    (void)state;
    api_request request = read_model("min x; 0 <= x <= 1");
    const ratiod_sum inside = {.linear = {1, (int[]){0}, (double[]){1}, 0}};
    const ratiod_sum outside = {.linear = {1, (int[]){1}, (double[]){1}, 0}};
    const struct {
        double within;
        const ratiod_sum *quantity;
    } cases[] = {{-1, &inside}, {NAN, &inside}, {1, &outside}, {1, NULL}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        ratiod_run *run = ratiod_run_create();
        ratiod_result result;
        ratiod_run_ask_ranges(run, cases[k].within, false, 1, cases[k].quantity, NULL);
        assert_int_equal(ratiod_solve_run(request.problem, NULL, run, &result),
                         RATIOD_ERROR_ARGUMENT);
        ratiod_result_free(&result);
        ratiod_run_free(run);
    }
    api_request_free(&request);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cancel_gives_what_is_known_and_a_checkpoint_goes_on),
        cmocka_unit_test(short_legs_reach_the_same_answers),
        cmocka_unit_test(a_checkpoint_answers_only_what_it_was_asked),
        cmocka_unit_test(a_damaged_checkpoint_is_set_aside),
        cmocka_unit_test(bad_questions_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
