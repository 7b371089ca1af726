/* The database's version is the number of files in migrations/ that have been run on it. */
#ifndef SERVER_STORE_SCHEMA_H
#define SERVER_STORE_SCHEMA_H

#include "store/db.h"

/* Only reads. Fails for a database that is not ratiod's, or is from a newer release. */
bool schema_check(db *connection, const char *path, bool *current, message *error);

/* Runs the missing migrations in one transaction. */
bool schema_upgrade(db *connection, const char *path, message *error);

#endif
