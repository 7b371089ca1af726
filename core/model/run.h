/* What a solve takes and gives beyond its options and result. */
#ifndef RATIOD_RUN_H
#define RATIOD_RUN_H

#include "ratiod.h"
#include "support/arena.h"

enum { MOST_WARNINGS = 8 };

struct ratiod_run {
    arena memory;

    ratiod_checkpoint_callback save; /* or null */
    void *save_context;
    size_t save_bytes;

    bool continues;
    ratiod_progress earlier; /* its solution is the caller's until the solve copies it */
    const void *checkpoint;  /* or null */
    size_t checkpoint_size;
    bool resumed, was_cancelled;

    double *duals, *reduced_costs, *argument_shares; /* or null */

    int solutions_wanted, alternative_count;
    ratiod_alternative *alternatives;

    double within;
    bool within_is_share;
    int quantity_count;
    const ratiod_sum *quantities;
    const char *const *quantity_names; /* for warnings; may be null */
    ratiod_range *ranges;              /* null, or one for each quantity */

    /* A side solve (solve/questions/inquiry.h) has a run of its own. */
    bool is_aside, has_no_limit;
    double ceiling; /* the minimised value that it must beat */

    int warning_count, conflict_count;
    ratiod_warning warnings[MOST_WARNINGS];
    ratiod_conflict_member *conflict;
};

/* The code is a literal; the message is copied. */
void run_warn(ratiod_run *run, const char *code, const char *message);
bool run_has_warning(const ratiod_run *run, const char *code);

#endif
