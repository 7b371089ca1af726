/* `ratiod worker`: solves the jobs that arrive on standard input. See worker/protocol.h. */
#include <fcntl.h>
#include <limits.h>
#include <malloc.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include "commands/commands.h"
#include "ratiod.h"
#include "support/files.h"
#include "worker/guard.h"
#include "worker/job.h"
#include "worker/protocol.h"
#include "worker/reporter.h"

enum { LOCAL_NICENESS = 5, IDLE_MEMORY = 32 << 20 };

/* Beside the daemon, a worker yields processor and memory to it, and never outlives it. */
static void defer_to_daemon(void) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    prctl(PR_SET_NAME, "ratiod-worker");
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + LOCAL_NICENESS);
    int score = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);
    if (score >= 0) {
        file_write_all(score, "1000", 4);
        close(score);
    }
}

/* What a library prints must not end up among the messages. */
static int take_output(void) {
    int output = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    return output;
}

static void say_ready(int output) {
    char host[HOST_NAME_MAX + 1] = "";
    gethostname(host, sizeof host - 1);
    const char *node = getenv("SLURMD_NODENAME"), *allocation = getenv("SLURM_JOB_ID");
    report_send(output,
                json_pack("{ssssso?sisI}", "type", "ready", "release", ratiod_version(), "node",
                          json_string(node ? node : host), "pid", (int)getpid(), "slurm_job",
                          (json_int_t)(allocation ? strtoll(allocation, NULL, 10) : 0)));
}

static bool read_more(buffer *input) {
    poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, -1);
    return buffer_read(input, STDIN_FILENO);
}

/* Null when the input has closed. */
static json_t *next_job(buffer *input) {
    do
        for (json_t *line; protocol_take(input, &line); json_decref(line))
            if (protocol_is(line, "job"))
                return line;
    while (read_more(input));
    return NULL;
}

static bool take_bytes(buffer *input, size_t size, buffer *taken) {
    while (input->size < size)
        if (!read_more(input))
            return false;
    *taken = protocol_take_bytes(input, size);
    return true;
}

static void serve_job(const json_t *job, buffer *input, api_shared_part **kept, int output) {
    buffer bytes;
    guard watch;
    double size = protocol_number(job, "size", 0) + protocol_number(job, "checkpoint_size", 0);
    if (!take_bytes(input, (size_t)size, &bytes))
        return;
    if (!guard_start(&watch, input, (size_t)protocol_number(job, "memory", 0)))
        _exit(WORKER_BROKEN);
    json_t *answer = job_run(job, &bytes, kept, &watch, output);
    /* In this order, or the guard could swallow the next job. */
    guard_stop(&watch);
    if (json_object_get(answer, "status"))
        report_trial(output, answer);
    else
        report_send(output, answer);
    guard_obey_eviction();
    if (resident_memory() > IDLE_MEMORY)
        malloc_trim(0);
}

int worker_main(int argc, char **argv) {
    bool local = argc == 2 && strcmp(argv[1], "--local") == 0;
    if (argc > 1 && !local) {
        fputs("`ratiod worker` is started by the daemon, and reads jobs on standard input.\n",
              stderr);
        return EXIT_USAGE;
    }
    if (local)
        defer_to_daemon();
    int output = take_output();
    say_ready(output);
    buffer input = {0};
    api_shared_part *kept = NULL;
    for (json_t *job; (job = next_job(&input)); json_decref(job))
        serve_job(job, &input, &kept, output);
    api_shared_part_free(kept);
    int status = input.failed ? WORKER_OUT_OF_MEMORY : EXIT_SUCCESS;
    buffer_free(&input);
    return status;
}
