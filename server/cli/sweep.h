/* The cases of a batch, solved in this process: as many at once as there are processors. */
#ifndef SERVER_CLI_SWEEP_H
#define SERVER_CLI_SWEEP_H

#include "api/batch.h"
#include "cli/arguments.h"
#include "cli/progress_line.h"

/* Checks the cases before it solves any. Returns a new list of {case, state, result, error}, or
 * null with the error. After Ctrl-C, the cases that had not started have no result. */
json_t *sweep_solve(const api_batch *batch, const arguments *overrides, progress_line *line,
                    api_error *error);

#endif
