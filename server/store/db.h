/* One SQLite connection, for one thread at a time.
 *
 * The first error is remembered and makes later calls do nothing, so a run of statements is checked
 * once, at its end. Only one statement is open at a time: starting the next ends it. */
#ifndef SERVER_STORE_DB_H
#define SERVER_STORE_DB_H

#include <stddef.h>
#include <stdint.h>

#include "support/message.h"

typedef struct db db;

typedef enum { DB_END, DB_INTEGER, DB_REAL, DB_TEXT, DB_BLOB } db_type;

typedef struct {
    db_type type;
    int64_t integer;
    double real;
    const void *bytes; /* null gives NULL; must last as long as the statement is open */
    size_t size;
} db_value;

#define INTEGER(value) ((db_value){.type = DB_INTEGER, .integer = (int64_t)(value)})
#define REAL(value) ((db_value){.type = DB_REAL, .real = (value)})
#define TEXT(value) ((db_value){.type = DB_TEXT, .bytes = (value)})
#define BLOB(value, length) ((db_value){.type = DB_BLOB, .bytes = (value), .size = (length)})
#define VALUES(...) ((const db_value[]){__VA_ARGS__, {.type = DB_END}})

/* Call once, before any thread opens a connection. Fails if the system's SQLite is too old. */
bool db_initialize(message *error);

/* The file must exist. The connection does not checkpoint until db_allow_checkpoints. */
db *db_open(const char *path, message *error);
void db_allow_checkpoints(db *connection);
void db_close(db *connection);

/* The most bytes that one row may have. */
size_t db_largest_row(db *connection);

/* Starts a statement and says whether it has a first row. `sql` must be a literal, since the
 * prepared statement is kept under its address. `values` may be null. */
bool db_query(db *connection, const char *sql, const db_value *values);
bool db_next(db *connection);

/* Columns of the current row. Pointers last until the next row; NULL gives a null pointer. */
int64_t db_integer(db *connection, int column);
const char *db_text(db *connection, int column);
const void *db_blob(db *connection, int column, size_t *size);

/* The first column of the first row, or 0. */
int64_t db_number(db *connection, const char *sql, const db_value *values);

/* The same, but the open statement, which must be another, stays open. */
int64_t db_aside(db *connection, const char *sql, const db_value *values);

/* Runs an INSERT, UPDATE or DELETE, and says whether it changed a row. Far cheaper than RETURNING,
 * for which SQLite builds a temporary table. */
bool db_change(db *connection, const char *sql, const db_value *values);
int64_t db_inserted_row(db *connection);

/* Runs any number of statements, with no values, and keeps none. */
void db_script(db *connection, const char *sql);

void db_fail_for_memory(db *connection);
void db_fail_for_space(db *connection);

/* Null, or the first error since db_reset. */
const char *db_error(const db *connection);
bool db_disk_is_full(const db *connection);

/* Ends the open statement, rolls back any transaction, and forgets the error. */
void db_reset(db *connection);

#endif
