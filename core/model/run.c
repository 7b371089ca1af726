#include "model/run.h"

#include <stdlib.h>
#include <string.h>

ratiod_run *ratiod_run_create(void) {
    return calloc(1, sizeof(ratiod_run));
}

void ratiod_run_free(ratiod_run *run) {
    if (run)
        arena_free(&run->memory);
    free(run);
}

void run_warn(ratiod_run *run, const char *code, const char *message) {
    const char *copy = ARENA_COPY(&run->memory, char, message, strlen(message) + 1);
    if (copy && run->warning_count < MOST_WARNINGS)
        run->warnings[run->warning_count++] = (ratiod_warning){code, copy};
}

bool run_has_warning(const ratiod_run *run, const char *code) {
    for (int k = 0; k < run->warning_count; k++)
        if (strcmp(run->warnings[k].code, code) == 0)
            return true;
    return false;
}

int ratiod_warning_count(const ratiod_run *run) {
    return run ? run->warning_count : 0;
}

const ratiod_warning *ratiod_get_warning(const ratiod_run *run, int index) {
    return index >= 0 && index < ratiod_warning_count(run) ? &run->warnings[index] : NULL;
}

int ratiod_conflict_count(const ratiod_run *run) {
    return run ? run->conflict_count : 0;
}

const ratiod_conflict_member *ratiod_get_conflict(const ratiod_run *run, int index) {
    return index >= 0 && index < ratiod_conflict_count(run) ? &run->conflict[index] : NULL;
}

void ratiod_run_save(ratiod_run *run, ratiod_checkpoint_callback callback, void *context,
                     size_t max_bytes) {
    if (!run)
        return;
    run->save = callback;
    run->save_context = context;
    run->save_bytes = max_bytes;
}

ratiod_error ratiod_run_continue(ratiod_run *run, const ratiod_progress *earlier,
                                 const void *checkpoint, size_t size) {
    if (!run || !earlier || !(earlier->seconds >= 0) || earlier->nodes < 0)
        return RATIOD_ERROR_ARGUMENT;
    run->continues = true;
    run->earlier = *earlier;
    run->checkpoint = checkpoint && size > 0 ? arena_copy(&run->memory, checkpoint, size, 1) : NULL;
    run->checkpoint_size = run->checkpoint ? size : 0;
    return run->memory.failed ? RATIOD_ERROR_MEMORY : RATIOD_OK;
}

bool ratiod_run_resumed(const ratiod_run *run) {
    return run && run->resumed;
}

const double *ratiod_get_duals(const ratiod_run *run) {
    return run ? run->duals : NULL;
}

const double *ratiod_get_argument_shares(const ratiod_run *run) {
    return run ? run->argument_shares : NULL;
}

const double *ratiod_get_reduced_costs(const ratiod_run *run) {
    return run ? run->reduced_costs : NULL;
}

void ratiod_run_ask_solutions(ratiod_run *run, int count) {
    if (run)
        run->solutions_wanted = count;
}

int ratiod_alternative_count(const ratiod_run *run) {
    return run ? run->alternative_count : 0;
}

const ratiod_alternative *ratiod_get_alternative(const ratiod_run *run, int index) {
    return index >= 0 && index < ratiod_alternative_count(run) ? &run->alternatives[index] : NULL;
}

void ratiod_run_ask_ranges(ratiod_run *run, double within, bool is_share, int count,
                           const ratiod_sum *quantities, const char *const *names) {
    if (!run)
        return;
    run->within = within;
    run->within_is_share = is_share;
    run->quantity_count = count;
    run->quantities = quantities;
    run->quantity_names = names;
}

const ratiod_range *ratiod_get_range(const ratiod_run *run, int index) {
    return run && run->ranges && index >= 0 && index < run->quantity_count ? &run->ranges[index]
                                                                           : NULL;
}
