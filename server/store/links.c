#include "store/links.h"

#include <stdio.h>
#include <string.h>

#include "store/transactions.h"
#include "support/secrets.h"

static bool mark_shared(db *writer, int64_t number, bool shared) {
    return db_change(writer, "UPDATE jobs SET shared = ? WHERE number = ?",
                     VALUES(INTEGER(shared), INTEGER(number)));
}

store_status links_create(job_store *store, int64_t number, const char *maker,
                          char key[LINK_KEY_SIZE]) {
    if (!secrets_random_hex(key, LINK_KEY_SIZE))
        return STORE_FAILED;
    digest hash = secrets_hash(key, strlen(key));
    db *writer = write_begin(store, WRITE_DURABLE);
    /* The token may have been revoked since the request was let in. */
    bool made =
        mark_shared(writer, number, true) &&
        db_change(writer,
                  "INSERT INTO links (hash, job, maker) SELECT ?1, ?2, ?3 WHERE ?3 = ''"
                  " OR EXISTS (SELECT 1 FROM tokens WHERE name = ?3 AND revoked_at IS NULL)",
                  VALUES(TEXT(hash.hex), INTEGER(number), TEXT(maker)));
    return write_end(store, made ? STORE_OK : STORE_NOT_FOUND);
}

store_status links_withdraw(job_store *store, int64_t number) {
    db *writer = write_begin(store, WRITE_URGENT);
    db_query(writer, "DELETE FROM links WHERE job = ?", VALUES(INTEGER(number)));
    return write_end(store, mark_shared(writer, number, false) ? STORE_OK : STORE_NOT_FOUND);
}

void links_withdraw_by_name(db *writer, const char *name) {
    db_query(
        writer,
        "UPDATE jobs SET shared = 0 WHERE number IN (SELECT job FROM links)"
        " AND (owner = ?1 OR NOT EXISTS (SELECT 1 FROM links WHERE job = number AND maker != ?1))",
        VALUES(TEXT(name)));
    db_query(
        writer,
        "DELETE FROM links WHERE maker = ?1 OR (SELECT owner FROM jobs WHERE number = job) = ?1",
        VALUES(TEXT(name)));
}

store_status links_find(job_store *store, const char *key, char job_id[JOB_ID_SIZE]) {
    digest hash = secrets_hash(key, strlen(key));
    db *reader = read_begin(store);
    bool found = db_query(reader, "SELECT id FROM links, jobs WHERE hash = ? AND number = job",
                          VALUES(TEXT(hash.hex)));
    if (found)
        snprintf(job_id, JOB_ID_SIZE, "%s", db_text(reader, 0));
    return read_end(store, reader, found ? STORE_OK : STORE_NOT_FOUND);
}
