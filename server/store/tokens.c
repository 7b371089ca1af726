#include "store/tokens.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "store/links.h"
#include "store/transactions.h"
#include "support/clock.h"
#include "support/secrets.h"

/* The prefix lets people and secret scanners recognise a token. */
static const char prefix[] = "ratiod_";

bool token_name_is_valid(const char *name) {
    for (const char *letter = name; *letter; letter++)
        if (!isalnum((unsigned char)*letter) && (letter == name || !strchr("._-@", *letter)))
            return false;
    return *name && strlen(name) < OWNER_SIZE;
}

store_status tokens_create(job_store *store, const char *name, bool admin,
                           const quota_changes *limits, char token[TOKEN_SIZE]) {
    size_t start = (size_t)snprintf(token, TOKEN_SIZE, "%s", prefix);
    if (!secrets_random_hex(token + start, TOKEN_SIZE - start))
        return STORE_FAILED;
    /* 256 random bits cannot be guessed, so a slow or salted hash would add nothing. */
    digest hash = secrets_hash(token, strlen(token));
    timestamp now = timestamp_now();
    db *writer = write_begin(store, WRITE_DURABLE);
    bool created = db_change(writer,
                             "INSERT INTO tokens (hash, name, admin, created_at)"
                             " VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING",
                             VALUES(TEXT(hash.hex), TEXT(name), INTEGER(admin), TEXT(now.text)));
    quotas_write(writer, name, limits);
    return write_end(store, created ? STORE_OK : STORE_CONFLICT);
}

store_status tokens_revoke(job_store *store, const char *name) {
    timestamp now = timestamp_now();
    db *writer = write_begin(store, WRITE_URGENT);
    bool found =
        db_change(writer, "UPDATE tokens SET revoked_at = ? WHERE name = ? AND revoked_at IS NULL",
                  VALUES(TEXT(now.text), TEXT(name)));
    if (found)
        links_withdraw_by_name(writer, name);
    return write_end(store, found ? STORE_OK : STORE_NOT_FOUND);
}

store_status tokens_forget_revoked(job_store *store) {
    db *writer = write_begin(store, WRITE_URGENT);
    db_query(writer, "DELETE FROM tokens WHERE revoked_at IS NOT NULL", NULL);
    return write_end(store, STORE_OK);
}

store_status tokens_policy(job_store *store, token_policy *policy) {
    db *reader = read_begin(store);
    *policy = (token_policy){.required = true};
    if (db_query(reader,
                 "SELECT EXISTS (SELECT 1 FROM tokens),"
                 " EXISTS (SELECT 1 FROM tokens WHERE revoked_at IS NULL)",
                 NULL))
        *policy = (token_policy){db_integer(reader, 0) != 0, db_integer(reader, 1) != 0};
    return read_end(store, reader, STORE_OK);
}

static identity identity_in_row(db *reader) {
    identity who = {.admin = db_integer(reader, 1) != 0};
    snprintf(who.owner, sizeof who.owner, "%s", db_text(reader, 0));
    return who;
}

store_status tokens_identify(job_store *store, const char *token, identity *who) {
    digest hash = token ? secrets_hash(token, strlen(token)) : (digest){0};
    db *reader = read_begin(store);
    bool known =
        token &&
        db_query(reader, "SELECT name, admin FROM tokens WHERE hash = ? AND revoked_at IS NULL",
                 VALUES(TEXT(hash.hex)));
    *who = known ? identity_in_row(reader) : (identity){0};
    bool welcome = known || db_number(reader, "SELECT NOT EXISTS (SELECT 1 FROM tokens)", NULL);
    return read_end(store, reader, welcome ? STORE_OK : STORE_NOT_FOUND);
}

store_status tokens_list(job_store *store, token_visitor visit, void *context) {
    db *reader = read_begin(store);
    for (bool row = db_query(
             reader,
             "SELECT name, admin, created_at, max_running, max_queued, max_priority"
             " FROM tokens LEFT JOIN owners USING (name) WHERE revoked_at IS NULL ORDER BY name",
             NULL);
         row; row = db_next(reader)) {
        identity who = identity_in_row(reader);
        quotas own = quotas_in_row(reader, 3);
        visit(&who, db_text(reader, 2), &own, context);
    }
    return read_end(store, reader, STORE_OK);
}
