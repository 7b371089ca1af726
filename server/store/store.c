/* Opening and closing the data folder. */
#include "store/store.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "store/schema.h"
#include "store/transactions.h"
#include "support/files.h"
#include "support/secrets.h"

static const char database_name[] = "ratiod.db";
static const char lock_name[] = "daemon.lock";
static const char reserve_name[] = "reserve";

/* What a problem's row holds beside its body, at most: a start point from the query. */
enum { ROW_OVERHEAD = 64 << 10 };

/* A file that root makes in the service's folder must still belong to the service. */
static bool create_file(const job_store *store, const char *name) {
    int fd = openat(store->disk.folder, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (fd < 0)
        return errno == EEXIST;
    struct stat folder;
    bool owned = geteuid() != 0 || fstat(store->disk.folder, &folder) != 0 || folder.st_uid == 0 ||
                 fchown(fd, folder.st_uid, folder.st_gid) == 0 || errno == EPERM || errno == EINVAL;
    close(fd);
    return owned && fsync(store->disk.folder) == 0;
}

/* SQLite's log is shared through memory, so two machines would each corrupt what the other wrote.
 */
static bool check_is_local(const job_store *store, const char *folder, message *error) {
    struct statfs system;
    const char *kind = fstatfs(store->disk.folder, &system) == 0
                           ? disk_network_kind((unsigned long)system.f_type)
                           : NULL;
    return !kind ||
           message_fail(error,
                        "the data folder %s is on %s, where its database can be corrupted. "
                        "Move it to a local disk or, if only this machine will ever open "
                        "it, add --allow-remote-data",
                        folder, kind);
}

static bool open_folder(job_store *store, data_folder place, store_mode mode, message *error) {
    const char *folder = place.path;
    /* With "./", SQLite cannot take a relative path for a URI. */
    if (snprintf(store->path, sizeof store->path, "%s%s/%s",
                 strncmp(folder, "file:", 5) == 0 ? "./" : "", folder, database_name) >= PATH_MAX)
        return message_fail(error, "the data folder's path is too long");
    if ((mode == STORE_EDIT || mode == STORE_INSPECT) && access(store->path, F_OK) != 0)
        return message_fail(error, "cannot open %s: %s. Is --data the daemon's folder?",
                            store->path, strerror(errno));
    bool opened = folder_create(folder) &&
                  (store->disk.folder = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) >= 0;
    if (opened && !place.may_be_remote && !check_is_local(store, folder, error))
        return false;
    if (!opened || flock(store->disk.folder, LOCK_EX) != 0 || !create_file(store, database_name))
        return message_fail(error, "cannot use the data folder %s: %s", folder, strerror(errno));
    return true;
}

static bool take_daemon_lock(job_store *store, store_mode mode, message *error) {
    if (!create_file(store, lock_name) ||
        (store->daemon_lock = openat(store->disk.folder, lock_name, O_RDWR | O_CLOEXEC)) < 0)
        return message_fail(error, "cannot lock %s: %s", store->path, strerror(errno));
    /* Unlike flock, this lock is not shared with a child that has yet to exec when we die. */
    if (lockf(store->daemon_lock, F_TLOCK, 0) == 0)
        return true;
    return message_fail(error,
                        mode == STORE_SERVE
                            ? "another daemon is using %s; give each its own --data folder"
                            : "an older daemon is using %s; restart it with this release first",
                        store->path);
}

static void release_daemon_lock(job_store *store) {
    if (store->daemon_lock >= 0)
        close(store->daemon_lock);
    store->daemon_lock = -1;
}

/* It starts as spent, and is made whole once the database is open. */
static bool open_reserve(job_store *store, message *error) {
    disk *space = &store->disk;
    if (!create_file(store, reserve_name) ||
        (space->reserve = openat(space->folder, reserve_name, O_RDWR | O_CLOEXEC)) < 0 ||
        ftruncate(space->reserve, 0) != 0)
        return message_fail(error, "cannot write beside %s: %s", store->path, strerror(errno));
    atomic_store(&space->reserve_spent, true);
    return true;
}

static bool configure_writer(job_store *store, store_mode mode, message *error) {
    db *writer = store->writer;
    db_script(writer, "PRAGMA foreign_keys=ON; PRAGMA synchronous=FULL; PRAGMA secure_delete=FAST;"
                      "PRAGMA temp_store=MEMORY; PRAGMA journal_size_limit=8388608");
    store->durable = true;
    bool logged =
        db_query(writer, "PRAGMA journal_mode=WAL", NULL) && strcmp(db_text(writer, 0), "wal") == 0;
    if (!logged)
        return message_fail(error, "cannot write %s: %s", store->path,
                            db_error(writer) ? db_error(writer) : "it must be on a local disk");
    db_reset(writer);
    if (mode == STORE_SERVE)
        db_allow_checkpoints(writer);
    return true;
}

static bool open_writer(job_store *store, store_mode mode, message *error) {
    bool current;
    if (mode == STORE_SERVE && !take_daemon_lock(store, mode, error))
        return false;
    /* On a full disk, even reading needs the reserve: SQLite makes an index of its log. */
    bool cramped = mode == STORE_SERVE && !disk_has(&store->disk, 0);
    if (cramped && !open_reserve(store, error))
        return false;
    if (!(store->writer = db_open(store->path, error)) ||
        !schema_check(store->writer, store->path, &current, error))
        return false;
    if (mode == STORE_INSPECT)
        return true;
    if (mode == STORE_SERVE && !cramped && !open_reserve(store, error))
        return false;
    if (!current && mode != STORE_SERVE && !take_daemon_lock(store, mode, error))
        return false;
    if (!current && !schema_upgrade(store->writer, store->path, error))
        return false;
    if (mode != STORE_SERVE)
        release_daemon_lock(store);
    return configure_writer(store, mode, error);
}

static bool open_readers(job_store *store, size_t count, message *error) {
    while (store->idle_count < count) {
        db *reader = db_open(store->path, error);
        if (!reader)
            return false;
        store->idle_readers[store->idle_count++] = reader;
    }
    return true;
}

job_store *store_open(data_folder folder, store_mode mode, message *error) {
    if (!db_initialize(error))
        return NULL;
    job_store *store = calloc(1, sizeof *store);
    if (!store) {
        message_fail(error, "out of memory");
        return NULL;
    }
    store->disk.folder = store->disk.reserve = store->daemon_lock = -1;
    pthread_mutex_init(&store->write_lock, NULL);
    pthread_mutex_init(&store->read_lock, NULL);
    pthread_cond_init(&store->reader_returned, NULL);
    if (!open_folder(store, folder, mode, error) || !open_writer(store, mode, error) ||
        !open_readers(store, mode == STORE_SERVE ? MOST_READERS : 1, error)) {
        store_close(store);
        return NULL;
    }
    disk_keep_what_is_left(&store->disk);
    flock(store->disk.folder, LOCK_UN);
    return store;
}

void store_close(job_store *store) {
    if (!store)
        return;
    for (size_t i = 0; i < store->idle_count; i++)
        db_close(store->idle_readers[i]);
    if (store->disk.folder >= 0)
        flock(store->disk.folder, LOCK_EX);
    db_close(store->writer);
    if (store->disk.reserve >= 0) {
        disk_keep_what_is_left(&store->disk);
        close(store->disk.reserve);
    }
    release_daemon_lock(store);
    if (store->disk.folder >= 0)
        close(store->disk.folder);
    buffer_free(&store->changes);
    buffer_free(&store->loans);
    pthread_mutex_destroy(&store->write_lock);
    pthread_mutex_destroy(&store->read_lock);
    pthread_cond_destroy(&store->reader_returned);
    free(store);
}

size_t store_largest_problem(job_store *store) {
    return db_largest_row(store->writer) - ROW_OVERHEAD;
}

void store_observe(job_store *store, store_observer observer) {
    store->observer = observer;
}
