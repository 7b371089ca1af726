/* The files that a command reads, each whole in memory. */
#ifndef SERVER_CLI_INPUT_H
#define SERVER_CLI_INPUT_H

#include "api/batch.h"
#include "api/body.h"
#include "cli/report.h"
#include "cli/solve_flags.h"

/* Reads a file, or standard input for "-", and unpacks it if it is gzip. On failure, says why on
 * standard error. */
bool input_read(const char *path, buffer *out);

/* The input's name in messages. */
const char *input_name(const char *path);

/* A model and its data, as one body. */
typedef struct {
    api_body body;
    buffer model;
} input_problem;

/* EXIT_OK if all is well; otherwise says why. Free the problem whatever is returned. */
exit_status input_gather(const solve_flags *flags, input_problem *problem);
void input_free(input_problem *problem);

/* A body as a batch, within a command's limits. Null fills the error. */
api_batch *input_batch(const char *bytes, size_t size, api_error *error);

#endif
