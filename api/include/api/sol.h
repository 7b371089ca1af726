/* The .sol file that answers an .nl file. */
#ifndef API_SOL_H
#define API_SOL_H

#include "ratiod.h"

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

/* Writes a result, as api_run_json makes it, for the .nl file in `bytes`, which was read as that
 * problem. False if the file has no header, the result does not fit it, or writing failed. */
bool api_write_sol(FILE *out, const void *bytes, size_t size, const ratiod_problem *problem,
                   const json_t *result);

/* The result in one line for people, as the .sol file has it. */
void api_sol_message(const json_t *result, char *text, size_t size);

#endif
