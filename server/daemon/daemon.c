#include "daemon/daemon.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <malloc.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "config/quantities.h"
#include "daemon/changes.h"
#include "http/listener.h"
#include "ratiod.h"
#include "routes/table.h"
#include "store/jobs.h"
#include "support/files.h"
#include "watch/log.h"

enum { LARGE_READS_AT_ONCE = 2, EXPIRED_AT_ONCE = 200, LARGE_BLOCK = 1 << 20 };
static const double longest_sweep_interval = 60, sweep_rest = 0.02;

static sigset_t handled_signals(void) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGHUP);
    return signals;
}

/* Each connection has a socket and may have a bell; each worker has three pipes and a bell. */
static void raise_file_limit(const settings *config) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0)
        return;
    rlim_t wanted = 2 * config->max_connections + 4 * config->workers + 512;
    if (wanted > limit.rlim_max)
        log_message("warning", "The limit on open files is too low for --max-connections.");
    if (wanted > limit.rlim_cur)
        limit.rlim_cur = wanted < limit.rlim_max ? wanted : limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
}

static void prepare_process(const settings *config) {
    /* If a standard stream were closed, the log could end up inside some other file. */
    for (int stream = 0; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0)
            open("/dev/null", O_RDWR);
    sigset_t signals = handled_signals();
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGCHLD, SIG_DFL);
    /* A fixed threshold returns a large problem's memory to the system when it is freed. */
    mallopt(M_MMAP_THRESHOLD, LARGE_BLOCK);
    json_object_seed(0);
    raise_file_limit(config);
}

/* Into a file, since what a service prints is kept in logs that more people can read. */
static bool make_first_token(const service *self, message *error) {
    char token[TOKEN_SIZE], line[TOKEN_SIZE + 1], path[PATH_MAX];
    if (tokens_create(self->store, "admin", true, &(quota_changes){0}, token) != STORE_OK)
        return message_fail(error, "cannot store the first token");
    snprintf(path, sizeof path, "%s/admin-token", self->config->data);
    snprintf(line, sizeof line, "%s\n", token);
    if (!file_write_private(path, line)) {
        message_fail(error, "cannot write the first token to %s: %s", path, strerror(errno));
        tokens_revoke(self->store, "admin");
        return false;
    }
    printf("This service can be reached from other machines, so it needs a token.\n"
           "The first, named admin, is in this file, which you may delete once you have read it:\n"
           "%s\n",
           path);
    fflush(stdout);
    return true;
}

static bool settle_access(const service *self, message *error) {
    token_policy policy;
    if (tokens_policy(self->store, &policy) != STORE_OK)
        return message_fail(error, "cannot read the tokens");
    if (policy.any_live && self->config->no_auth)
        log_message("warning", "Tokens exist, so they are required in spite of --no-auth.");
    if (policy.any_live)
        return true;
    if (self->config->no_auth)
        return tokens_forget_revoked(self->store) == STORE_OK ||
               message_fail(error, "cannot clear the revoked tokens");
    return self->on_loopback || make_first_token(self, error);
}

static void log_listening(const service *self, const listener *front) {
    const settings *config = self->config;
    buffer entry = log_begin("listening");
    json_text_member(&entry, "url", address_local_url(&front->where, config->tls_cert).text);
    json_text_member(&entry, "listen", config->listen);
    json_text_member(&entry, "data", config->data);
    json_text_member(&entry, "version", ratiod_version());
    buffer_format(&entry, ",\"workers\":%zu,\"pid\":%d", config->workers, (int)getpid());
    log_end(&entry);
}

/* Returns the seconds until the next sweep. */
static double sweep(const service *self) {
    double retention = self->config->retention;
    for (int count = 0; count < EXPIRED_AT_ONCE; count++)
        if (jobs_expire_one(self->store, retention) != STORE_OK)
            return fmax(fmin(retention, longest_sweep_interval), sweep_rest);
    return sweep_rest;
}

static void serve_until_signalled(const service *self, listener *front) {
    sigset_t signals = handled_signals();
    for (;;) {
        bool sweeps = self->config->retention > 0;
        double seconds = sweeps ? sweep(self) : 0;
        struct timespec pause = {(time_t)seconds, (long)(1e9 * fmod(seconds, 1))};
        int number = sigtimedwait(&signals, NULL, sweeps ? &pause : NULL);
        if (number == SIGHUP)
            listener_reload(front);
        else if (number > 0)
            return;
    }
}

static bool open_store(service *self, message *error) {
    const settings *config = self->config;
    self->store =
        store_open((data_folder){config->data, config->allow_remote_data}, STORE_SERVE, error);
    if (!self->store)
        return false;
    size_t largest = store_largest_problem(self->store) >> 20 << 20;
    return config->reader.body <= largest ||
           message_fail(error,
                        "--max-body can be at most %s, the most that SQLite keeps in one row",
                        format_size(largest).text);
}

static bool start(service *self, listener *front, message *error) {
    if (!open_store(self, error) || !listener_open(front, self->config, error))
        return false;
    self->on_loopback = address_is_loopback(&front->where);
    self->pool = pool_create(self->config, self->store, error);
    if (!self->pool)
        return false;
    service_follow_store(self);
    router_declare_metrics(self);
    if (jobs_finish_deletions(self->store) != STORE_OK)
        log_message("warning", "A deleted batch still has jobs. The next start will try again.");
    if (!pool_recover(self->pool))
        return message_fail(error, "cannot put the interrupted jobs back in the queue");
    return settle_access(self, error) && listener_start(front, self, error) &&
           pool_start(self->pool, error);
}

/* Jobs that end during the drain still reach the clients that wait for them. */
static void stop(service *self, listener *front) {
    listener_quiesce(front);
    if (self->pool)
        pool_stop(self->pool);
    watchers_close(&self->watchers);
    listener_close(front);
    pool_free(self->pool);
    store_close(self->store);
}

bool daemon_run(const settings *config, message *error) {
    service self = {.config = config,
                    .routes = route_table,
                    .fit_lock = PTHREAD_MUTEX_INITIALIZER,
                    .watchers = WATCHER_LIST_INITIALIZER,
                    .counts = METRICS_INITIALIZER};
    listener front = {.socket = -1};
    prepare_process(config);
    sem_init(&self.large_reads, 0, LARGE_READS_AT_ONCE);
    bool started = start(&self, &front, error);
    if (started) {
        log_listening(&self, &front);
        serve_until_signalled(&self, &front);
        log_message("stopping", "Running jobs go back in the queue, with their checkpoints.");
    }
    stop(&self, &front);
    sem_destroy(&self.large_reads);
    return started;
}
