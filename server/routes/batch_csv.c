/* A batch's results as CSV, a few rows at a time: once through to find the columns, and once to
 * send them. */
#include <microhttpd.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/batch.h"
#include "routes/routes.h"
#include "store/batch_views.h"

enum { ROWS_AT_ONCE = 200, BYTES_AT_ONCE = 256 << 10 };

typedef struct {
    job_store *store;
    int64_t batch;
    case_page page;
    api_csv *table;
    json_t *unfinished; /* by job, the state of each row that had no result the first time */
    buffer *out;
} csv_stream;

static void add_bytes(const char *bytes, size_t size, void *context) {
    buffer_add(((csv_stream *)context)->out, bytes, size);
}

static void rewind_rows(csv_stream *self) {
    self->page = (case_page){.limit = ROWS_AT_ONCE, .most_bytes = BYTES_AT_ONCE, .more = true};
}

static store_status next_rows(csv_stream *self, json_t **rows) {
    buffer text = {0};
    buffer_text(&text, "[");
    store_status status = view_cases(self->store, self->batch, &self->page, &text);
    buffer_text(&text, "]");
    *rows = status == STORE_OK && !text.failed ? json_loadb(text.data, text.size, 0, NULL) : NULL;
    buffer_free(&text);
    return status == STORE_OK && !*rows ? STORE_FAILED : status;
}

static const char *job_of(const json_t *row) {
    return json_string_value(json_object_get(row, "job"));
}

static bool note_row(csv_stream *self, const json_t *row) {
    return api_csv_note(self->table, row) &&
           (json_is_object(json_object_get(row, "result")) ||
            json_object_set(self->unfinished, job_of(row), json_object_get(row, "state")) == 0);
}

/* A job that has ended since would lack columns for its variables, so it is shown as it was. */
static bool write_row(const csv_stream *self, json_t *row) {
    json_t *state = json_object_get(self->unfinished, job_of(row));
    if (state && json_is_object(json_object_get(row, "result"))) {
        json_object_set(row, "state", state);
        json_object_del(row, "result");
    }
    return api_csv_write_row(self->table, row);
}

static store_status find_columns(csv_stream *self) {
    store_status status = STORE_OK;
    for (rewind_rows(self); status == STORE_OK && self->page.more;) {
        json_t *rows;
        status = next_rows(self, &rows);
        for (size_t i = 0; i < json_array_size(rows); i++)
            if (!note_row(self, json_array_get(rows, i)))
                status = STORE_FAILED;
        json_decref(rows);
    }
    rewind_rows(self);
    return status;
}

/* After a failure the connection is cut, so that half a table is not taken for the whole. */
static bool send_rows(void *state, buffer *out) {
    csv_stream *self = state;
    if (!self->page.more)
        return false;
    json_t *rows;
    self->out = out;
    bool written = next_rows(self, &rows) == STORE_OK;
    for (size_t i = 0; written && i < json_array_size(rows); i++)
        written = write_row(self, json_array_get(rows, i));
    json_decref(rows);
    out->failed |= !written;
    return written;
}

static void release_stream(void *state) {
    csv_stream *self = state;
    if (self->table)
        api_csv_free(self->table);
    json_decref(self->unfinished);
    free(self);
}

static bool begin_table(exchange *request, csv_stream *self) {
    self->table = api_csv_create(add_bytes, self);
    self->unfinished = json_object();
    if (!self->table || !self->unfinished)
        return refuse_for_memory(request);
    return batch_agreed(request, find_columns(self)) &&
           (api_csv_write_header(self->table) || refuse_for_memory(request));
}

void reply_with_csv(exchange *self, const job_key *batch) {
    csv_stream *stream = malloc(sizeof *stream);
    if (!stream) {
        refuse_for_memory(self);
        return;
    }
    *stream = (csv_stream){self->service->store, batch->number, .out = &self->reply.body};
    if (!begin_table(self, stream)) {
        release_stream(stream);
        return;
    }
    char disposition[96];
    snprintf(disposition, sizeof disposition, "attachment; filename=\"batch-%.8s.csv\"", batch->id);
    reply_header(self, "Content-Disposition", disposition);
    self->reply.stream = (reply_stream){send_rows, release_stream, stream};
    reply_with(self, MHD_HTTP_OK, "text/csv; charset=utf-8");
}
