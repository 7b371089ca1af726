#include "pool/mishaps.h"

#include <string.h>
#include <sys/wait.h>

#include "config/quantities.h"
#include "pool/slurm.h"
#include "support/bell.h"
#include "support/clock.h"
#include "worker/protocol.h"

/* Seconds to exit once it has closed its output, and to speak once Slurm has resumed it. */
static const double exit_patience = 2, waking_patience = 2;
static const double retry_pause = 1;

void mishap_pause(const attempt *self) {
    bell_wait(self->bell, clock_seconds() + retry_pause);
}

int dismiss_worker(const workplace *place, const job_key *key, worker_process *worker,
                   double patience) {
    int status = process_stop(worker, patience);
    if (status != 0)
        slurm_release(&place->launcher, key->id);
    return status;
}

int mishap_dismiss(attempt *self, double patience) {
    return dismiss_worker(self->place, self->key, self->worker, patience);
}

bool mishap_interrupt(attempt *self, const char *reason) {
    self->report.end = ATTEMPT_INTERRUPTED;
    return message_fail(&self->report.reason, "%s",
                        atomic_load(&self->place->stopping) ? "the daemon is stopping" : reason);
}

bool mishap_abandon(attempt *self) {
    mishap_dismiss(self, 0);
    return mishap_interrupt(self, "it was asked to stop");
}

bool mishap_put_off(attempt *self, store_status status) {
    if (status != STORE_NOT_FOUND)
        mishap_pause(self);
    return mishap_interrupt(self, "the job could not be loaded");
}

/* Until a worker speaks, only srun has been told anything of the job, and so only srun can have
 * refused it. A program that is missing will not come back by itself. */
static bool is_outage(const attempt *self, int status, const char *said) {
    if (!attempt_is_launched(self) || !WIFEXITED(status) || WEXITSTATUS(status) == EXIT_CANNOT_RUN)
        return false;
    return !launcher_has_srun(&self->place->launcher) || slurm_is_out_of_reach(status, said);
}

bool mishap_exit(attempt *self) {
    json_t *greeting = json_incref(self->worker->greeting);
    int status = mishap_dismiss(self, exit_patience);
    const char *said = self->worker->last_words.text;
    bool preempted =
        strstr(said, "DUE TO PREEMPTION") || slurm_was_preempted(&self->place->launcher, greeting);
    if (!greeting && is_outage(self, status, said))
        self->report.end = ATTEMPT_UNREACHED;
    json_decref(greeting);
    if (preempted)
        return mishap_interrupt(self, "Slurm pre-empted it");
    const char *who = attempt_is_launched(self) ? "the launcher" : "the worker";
    message *reason = &self->report.reason;
    if (WIFSIGNALED(status))
        return message_fail(reason, "%s was killed by signal %d (%s)%s%s", who, WTERMSIG(status),
                            strsignal(WTERMSIG(status)), *said ? ": " : "", said);
    if (WEXITSTATUS(status) == WORKER_OUT_OF_MEMORY)
        return message_fail(reason, "the worker passed its memory limit of %s (--job-memory)",
                            format_size(self->place->config->job_memory).text);
    return message_fail(reason, "%s exited with status %d%s%s", who, WEXITSTATUS(status),
                        *said ? ": " : "", said);
}

bool mishap_hang(attempt *self) {
    double now = clock_seconds(), timeout = self->place->config->hang_timeout;
    mishap_dismiss(self, 0);
    return message_fail(&self->report.reason, "the worker hung: %s for %g s (--hang-timeout)",
                        now >= self->finish_by ? "it overran the time limit" : "it was silent",
                        timeout);
}

bool mishap_delay(attempt *self) {
    const json_t *greeting = self->worker->greeting;
    if (clock_seconds() >= self->cancel_by)
        return mishap_abandon(self);
    if (self->doubted || !attempt_is_launched(self) ||
        protocol_number(greeting, "slurm_job", 0) <= 0)
        return mishap_hang(self);
    self->doubted = !slurm_is_suspended(&self->place->launcher, greeting);
    self->spared_until =
        clock_seconds() + (self->doubted ? waking_patience : self->place->config->hang_timeout);
    return true;
}
