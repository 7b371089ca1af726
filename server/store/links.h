/* Read-only links. A link's key opens one job. Only its hash is stored. */
#ifndef SERVER_STORE_LINKS_H
#define SERVER_STORE_LINKS_H

#include "store/db.h"
#include "store/jobs.h"

enum { LINK_KEY_SIZE = 49 };

/* Another link to the job, beside any that it has. `maker` is a token's name, or empty. */
store_status links_create(job_store *store, int64_t number, const char *maker,
                          char key[LINK_KEY_SIZE]);

/* All of the job's links. */
store_status links_withdraw(job_store *store, int64_t number);

/* As part of an open write: the links that this name made, and those to its jobs. */
void links_withdraw_by_name(db *writer, const char *name);

store_status links_find(job_store *store, const char *key, char job_id[JOB_ID_SIZE]);

#endif
