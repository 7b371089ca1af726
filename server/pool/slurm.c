#include "pool/slurm.h"

#include <string.h>
#include <sys/wait.h>

#include "worker/protocol.h"

static const double answer_patience = 10;

static bool ask(const word_list *launcher, const json_t *greeting, const char *field,
                buffer *answer) {
    double allocation = protocol_number(greeting, "slurm_job", 0);
    word_list command = {0};
    bool answered = allocation > 0 && slurm_command(launcher, "squeue", &command);
    words_format(&command, "--jobs=%.0f", allocation);
    words_format(&command, "--Format=%s", field);
    words_add(&command, "--states=all");
    words_add(&command, "--noheader");
    answered = answered && process_run(&command, answer_patience, answer) && answer->size > 0;
    buffer_free(&command.text);
    return answered;
}

bool slurm_is_suspended(const word_list *launcher, const json_t *greeting) {
    buffer state = {0};
    bool suspended = ask(launcher, greeting, "State", &state) &&
                     (strstr(state.data, "SUSPENDED") || strstr(state.data, "STOPPED"));
    buffer_free(&state);
    return suspended;
}

/* Not by its state, which is COMPLETING at first, and FAILED if it left within its grace time. */
bool slurm_was_preempted(const word_list *launcher, const json_t *greeting) {
    buffer time = {0};
    bool preempted =
        ask(launcher, greeting, "PreemptTime", &time) && strpbrk(time.data, "0123456789");
    buffer_free(&time);
    return preempted;
}

/* srun's status is 1 whatever went wrong, so only its words tell an outage from a refusal. */
bool slurm_is_out_of_reach(int status, const char *said) {
    enum { SSH_FAILED = 255 };
    static const char *const signs[] = {"Unable to contact slurm controller",
                                        "Socket timed out",
                                        "Zero Bytes were transmitted",
                                        "Communication connection failure",
                                        "Message send failure",
                                        "Message receive failure",
                                        "Connection refused",
                                        "Connection reset",
                                        "Connection timed out",
                                        "No route to host",
                                        "Network is unreachable",
                                        "Could not establish a configuration source",
                                        "Protocol authentication error",
                                        "Invalid authentication credential",
                                        "in standby mode",
                                        "temporarily",
                                        "System submissions disabled",
                                        "Required partition not available"};
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++)
        if (strcasestr(said, signs[i]))
            return true;
    return WEXITSTATUS(status) == SSH_FAILED;
}

bool slurm_release(const word_list *launcher, const char *job_id) {
    word_list command = {0};
    buffer ignored = {0};
    bool released = slurm_command(launcher, "scancel", &command);
    words_format(&command, "--name=" SLURM_JOB_PREFIX "%s", job_id);
    released = released && process_run(&command, answer_patience, &ignored);
    buffer_free(&command.text);
    buffer_free(&ignored);
    return released;
}
