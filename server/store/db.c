#include "store/db.h"

#include <assert.h>
#include <errno.h>
#include <sqlite3.h>
#include <stdlib.h>

enum { MOST_STATEMENTS = 128, BUSY_MILLISECONDS = 10000, CHECKPOINT_PAGES = 1000 };
/* The first with the ->> operator, and with JSON built in. */
enum { OLDEST_VERSION = 3038000 };

struct db {
    sqlite3 *handle;
    struct {
        const char *sql;
        sqlite3_stmt *statement;
    } prepared[MOST_STATEMENTS];
    size_t prepared_count;
    sqlite3_stmt *open;
    bool failed, full;
    message error;
};

bool db_initialize(message *error) {
    if (sqlite3_libversion_number() < OLDEST_VERSION)
        return message_fail(error, "the service needs SQLite 3.38 or later, and this system has %s",
                            sqlite3_libversion());
    /* Counting its memory would put every allocation of every connection under one lock. */
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    return true;
}

static bool check(db *connection, int status) {
    if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE)
        return true;
    if (connection->failed)
        return false;
    int cause = status == SQLITE_IOERR ? sqlite3_system_errno(connection->handle) : 0;
    connection->failed = true;
    connection->full = status == SQLITE_FULL || cause == ENOSPC || cause == EDQUOT;
    return message_fail(&connection->error, "%s", sqlite3_errmsg(connection->handle));
}

db *db_open(const char *path, message *error) {
    db *connection = calloc(1, sizeof *connection);
    if (!connection) {
        message_fail(error, "out of memory");
        return NULL;
    }
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX;
    if (!check(connection, sqlite3_open_v2(path, &connection->handle, flags, NULL))) {
        message_fail(error, "cannot open %s: %s", path, connection->error.text);
        db_close(connection);
        return NULL;
    }
    sqlite3_busy_timeout(connection->handle, BUSY_MILLISECONDS);
    sqlite3_wal_autocheckpoint(connection->handle, 0);
    sqlite3_db_config(connection->handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    return connection;
}

void db_allow_checkpoints(db *connection) {
    sqlite3_wal_autocheckpoint(connection->handle, CHECKPOINT_PAGES);
    sqlite3_db_config(connection->handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
}

void db_close(db *connection) {
    if (!connection)
        return;
    for (size_t i = 0; i < connection->prepared_count; i++)
        sqlite3_finalize(connection->prepared[i].statement);
    sqlite3_close(connection->handle);
    free(connection);
}

size_t db_largest_row(db *connection) {
    return (size_t)sqlite3_limit(connection->handle, SQLITE_LIMIT_LENGTH, -1);
}

static void end_statement(db *connection) {
    if (connection->open)
        check(connection, sqlite3_reset(connection->open));
    connection->open = NULL;
}

static sqlite3_stmt *prepare(db *connection, const char *sql) {
    size_t count = connection->prepared_count;
    for (size_t i = 0; i < count; i++)
        if (connection->prepared[i].sql == sql)
            return connection->prepared[i].statement;
    assert(count < MOST_STATEMENTS);
    sqlite3_stmt *statement;
    if (!check(connection, sqlite3_prepare_v3(connection->handle, sql, -1,
                                              SQLITE_PREPARE_PERSISTENT, &statement, NULL)))
        return NULL;
    connection->prepared[count].sql = sql;
    connection->prepared[count].statement = statement;
    connection->prepared_count++;
    return statement;
}

static int bind(sqlite3_stmt *statement, int place, const db_value *value) {
    if (value->type == DB_INTEGER)
        return sqlite3_bind_int64(statement, place, value->integer);
    if (value->type == DB_REAL)
        return sqlite3_bind_double(statement, place, value->real);
    if (value->type == DB_TEXT)
        return sqlite3_bind_text(statement, place, value->bytes, -1, SQLITE_STATIC);
    return sqlite3_bind_blob64(statement, place, value->bytes, value->size, SQLITE_STATIC);
}

bool db_query(db *connection, const char *sql, const db_value *values) {
    end_statement(connection);
    if (connection->failed)
        return false;
    connection->open = prepare(connection, sql);
    for (int i = 0; connection->open && values && values[i].type != DB_END; i++)
        check(connection, bind(connection->open, i + 1, &values[i]));
    return db_next(connection);
}

bool db_next(db *connection) {
    if (connection->failed || !connection->open)
        return false;
    int status = sqlite3_step(connection->open);
    if (status == SQLITE_ROW)
        return true;
    check(connection, status);
    end_statement(connection);
    return false;
}

int64_t db_integer(db *connection, int column) {
    return sqlite3_column_int64(connection->open, column);
}

const char *db_text(db *connection, int column) {
    return (const char *)sqlite3_column_text(connection->open, column);
}

const void *db_blob(db *connection, int column, size_t *size) {
    const void *bytes = sqlite3_column_blob(connection->open, column);
    *size = bytes ? (size_t)sqlite3_column_bytes(connection->open, column) : 0;
    if (!bytes && sqlite3_errcode(connection->handle) == SQLITE_NOMEM)
        db_fail_for_memory(connection);
    return bytes;
}

int64_t db_number(db *connection, const char *sql, const db_value *values) {
    int64_t number = db_query(connection, sql, values) ? db_integer(connection, 0) : 0;
    end_statement(connection);
    return number;
}

int64_t db_aside(db *connection, const char *sql, const db_value *values) {
    sqlite3_stmt *outer = connection->open;
    connection->open = NULL;
    int64_t number = db_number(connection, sql, values);
    connection->open = outer;
    return number;
}

bool db_change(db *connection, const char *sql, const db_value *values) {
    db_query(connection, sql, values);
    return !connection->failed && sqlite3_changes(connection->handle) > 0;
}

int64_t db_inserted_row(db *connection) {
    return sqlite3_last_insert_rowid(connection->handle);
}

void db_script(db *connection, const char *sql) {
    end_statement(connection);
    if (!connection->failed)
        check(connection, sqlite3_exec(connection->handle, sql, NULL, NULL, NULL));
}

void db_fail_for_memory(db *connection) {
    if (!connection->failed)
        message_fail(&connection->error, "out of memory");
    connection->failed = true;
}

void db_fail_for_space(db *connection) {
    if (connection->failed)
        return;
    message_fail(&connection->error, "the disk is full");
    connection->failed = connection->full = true;
}

const char *db_error(const db *connection) {
    return connection->failed ? connection->error.text : NULL;
}

bool db_disk_is_full(const db *connection) {
    return connection->full;
}

void db_reset(db *connection) {
    end_statement(connection);
    if (!sqlite3_get_autocommit(connection->handle))
        sqlite3_exec(connection->handle, "ROLLBACK", NULL, NULL, NULL);
    connection->failed = connection->full = false;
}
