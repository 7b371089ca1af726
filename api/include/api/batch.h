/* Many jobs in one request: a model with `sweep` or `cases`, or a list of `problems`.
 *
 * The body of job k is the batch's shared part followed directly by case k's own part. So the
 * shared part is stored once, and the two joined are a body like any other for api_read_request. */
#ifndef API_BATCH_H
#define API_BATCH_H

#include "api/request.h"

typedef struct api_batch api_batch;

enum { API_MOST_CASES = 10000000 };

typedef struct {
    const char *bytes; /* not terminated; valid until the batch is freed */
    size_t size;
} api_bytes;

/* Splits the request into its cases, and reads only the data that they share. The bytes are not
 * kept. Null with an error if it is no batch, or has more than `most_cases` (API_OVER_LIMIT). */
api_batch *api_read_batch(const void *bytes, size_t size, const api_limits *limits,
                          size_t most_cases, api_error *error);
/* Safe on null. */
void api_batch_free(api_batch *batch);

/* At least 1. In a sweep, the last name varies fastest. */
size_t api_batch_count(const api_batch *batch);
/* The request's "name"; empty if it has none. */
const char *api_batch_name(const api_batch *batch);
/* Empty for a list of problems with no shared options. */
api_bytes api_batch_shared(const api_batch *batch);
/* The bytes that it takes, now that its data is read. */
size_t api_batch_shared_memory(const api_batch *batch);
api_bytes api_batch_own(const api_batch *batch, size_t k);
/* The data that case k overrides, as a strict JSON object on one line: {"cap":0.1}. It is {} in a
 * list of problems. */
api_bytes api_batch_case(const api_batch *batch, size_t k);

/* As api_read_request on job k's body, but an error names the case. Threads may call it at once. */
bool api_batch_read_case(const api_batch *batch, size_t k, const api_limits *limits,
                         api_request *request, api_error *error);

/* For one pass that checks the batch: read case 0, then each that this gives, until it gives the
 * count. That is every case, but of a large model only the first and the likeliest to be at fault.
 * A case that is passed over has the name, format and options of the one before it. */
size_t api_batch_next_to_check(const api_batch *batch, size_t k);

/* Results as CSV, one row a job: job (if any has one), the cases' names, state, status, objective,
 * bound, gap, seconds, nodes, message, the `values` and the variables. Text that a spreadsheet
 * would take for a formula stays text.
 *
 * Rows are {job, case, state, result, error}, where any may be missing or null. Since jobs may
 * differ in their variables, show every row to api_csv_note first; then write the header and each
 * row. Only the columns' names are kept in between. */
typedef struct api_csv api_csv;
typedef void api_csv_sink(const char *bytes, size_t size, void *context);

/* Null, or false, if out of memory. */
api_csv *api_csv_create(api_csv_sink *sink, void *context);
bool api_csv_note(api_csv *csv, const json_t *row);
bool api_csv_write_header(const api_csv *csv);
bool api_csv_write_row(const api_csv *csv, const json_t *row);
void api_csv_free(api_csv *csv);

#endif
