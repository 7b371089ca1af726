#include "pool/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/bell.h"
#include "support/clock.h"
#include "watch/log.h"
#include "worker/protocol.h"

enum { LONGEST_ERROR_LINE = 4000, LAST_WORDS_LENGTH = 300, LONGEST_MESSAGE = 1 << 29 };
enum { EXIT_CHECK_MILLISECONDS = 5, FINAL_READS = 16 };

/* On SIGTERM srun gives its allocation back. If it is killed instead, a child of its own does. */
static const double termination_patience = 2, orphan_patience = 2;

/* The program that is run, and the descriptor by which a child finds it. */
static int held_program = -1;
enum { CHILDS_PROGRAM = 3 };
static const char childs_program_path[] = "/proc/self/fd/3";

bool process_hold_program(const char *path, message *error) {
    held_program = open(path, O_PATH | O_CLOEXEC);
    return held_program >= 0 || message_fail(error, "cannot open %s: %s", path, strerror(errno));
}

static void close_pipe(int *fd) {
    if (*fd >= 0)
        close(*fd);
    *fd = -1;
}

/* In a process group of its own, so that Ctrl-C reaches only the daemon, and so that a launcher's
 * children can be signalled with it. Returns 0 or an errno. */
static int spawn(pid_t *pid, char **argv, const int streams[3]) {
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t none, all;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawn_file_actions_init(&actions);
    for (int stream = 0; stream < 3; stream++)
        posix_spawn_file_actions_adddup2(&actions, streams[stream], stream);
    posix_spawn_file_actions_adddup2(&actions, held_program, CHILDS_PROGRAM);
    posix_spawn_file_actions_addclosefrom_np(&actions, CHILDS_PROGRAM + 1);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK |
                                              POSIX_SPAWN_SETSIGDEF);
    int failure = posix_spawn(pid, childs_program_path, &actions, &attributes, argv, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

bool process_start(worker_process *self, const word_list *command, message *error) {
    char *argv[MOST_WORDS + 1];
    if (!words_argv(command, argv))
        return message_fail(error, "there is no memory to start a worker");
    int input[2] = {-1, -1}, output[2] = {-1, -1}, errors[2] = {-1, -1};
    pid_t pid = 0;
    int failure = pipe2(input, O_CLOEXEC) || pipe2(output, O_CLOEXEC) || pipe2(errors, O_CLOEXEC)
                      ? errno
                      : spawn(&pid, argv, (int[]){input[0], output[1], errors[1]});
    int *ours[] = {&input[1], &output[0], &errors[0]};
    int *theirs[] = {&input[0], &output[1], &errors[1]};
    for (int stream = 0; stream < 3; stream++) {
        close_pipe(theirs[stream]);
        if (failure)
            close_pipe(ours[stream]);
        else
            fcntl(*ours[stream], F_SETFL, O_NONBLOCK);
    }
    if (failure)
        return message_fail(error, "cannot start a worker: %s", strerror(failure));
    *self =
        (worker_process){.pid = pid, .input = input[1], .output = output[0], .errors = errors[0]};
    return true;
}

static void log_output(const worker_process *self, const char *text) {
    buffer entry = log_begin("worker_output");
    buffer_format(&entry, ",\"pid\":%d", (int)self->pid);
    json_text_member(&entry, "message", text);
    log_end(&entry);
}

static void note_error_line(worker_process *self, size_t length) {
    message line, earlier = self->last_words;
    message_fail(&line, "%.*s", (int)strcspn(self->error_text.data, "\r\n"), self->error_text.data);
    buffer_drop_front(&self->error_text, length);
    if (!line.text[0])
        return;
    log_output(self, line.text);
    if (earlier.text[0] && strlen(earlier.text) < LAST_WORDS_LENGTH)
        message_fail(&self->last_words, "%s; %s", earlier.text, line.text);
    else
        self->last_words = line;
}

static void read_errors(worker_process *self) {
    buffer *text = &self->error_text;
    if (!buffer_read(text, self->errors))
        close_pipe(&self->errors);
    for (size_t length; (length = buffer_line_length(text));)
        note_error_line(self, length);
    if (text->size > (self->errors < 0 ? 0 : LONGEST_ERROR_LINE))
        note_error_line(self, text->size);
}

static void write_outgoing(worker_process *self) {
    ssize_t count =
        write(self->input, self->outgoing.data + self->sent, self->outgoing.size - self->sent);
    if (count > 0)
        self->sent += (size_t)count;
    if (self->sent == self->outgoing.size || (count < 0 && errno != EAGAIN && errno != EINTR)) {
        buffer_free(&self->outgoing);
        self->sent = 0;
    }
}

/* A long message comes in many reads, and only the new bytes need searching. */
static bool has_whole_line(worker_process *self) {
    const buffer *in = &self->incoming;
    bool found = in->size && memchr(in->data + self->searched, '\n', in->size - self->searched);
    self->searched = found ? 0 : in->size;
    return found;
}

static bool take_attachment(worker_process *self, json_t **line) {
    double size = protocol_number(self->announced, "bytes", 0);
    if (!((double)self->incoming.size > size && size >= 0))
        return false;
    buffer_free(&self->attachment);
    self->attachment = protocol_take_bytes(&self->incoming, (size_t)size + 1);
    self->attachment.size--; /* the line end */
    *line = self->announced;
    self->announced = NULL;
    return true;
}

static bool take_message(worker_process *self, json_t **line) {
    while (!self->announced && has_whole_line(self) && protocol_take(&self->incoming, line)) {
        if (protocol_is(*line, "ready") && !self->greeting)
            self->greeting = json_incref(*line);
        if (json_object_get(*line, "bytes")) {
            self->announced = *line;
        } else if (json_is_object(*line)) {
            return true;
        } else {
            log_output(self, json_string_value(*line));
            json_decref(*line);
        }
    }
    return self->announced && take_attachment(self, line);
}

process_event process_wait(worker_process *self, int bell, double deadline, json_t **line) {
    if (!self->pid)
        return bell_wait(bell, deadline) ? PROCESS_BELL : PROCESS_TIMEOUT;
    while (!take_message(self, line)) {
        if (self->output < 0 || self->outgoing.failed || self->incoming.size > LONGEST_MESSAGE)
            return PROCESS_CLOSED;
        struct pollfd watched[] = {
            {.fd = self->outgoing.size ? self->input : -1, .events = POLLOUT},
            {.fd = self->output, .events = POLLIN},
            {.fd = self->errors, .events = POLLIN},
            {.fd = bell, .events = POLLIN}};
        poll(watched, 4, clock_poll_timeout(deadline));
        if (watched[0].revents)
            write_outgoing(self);
        if (watched[1].revents && !buffer_read(&self->incoming, self->output))
            close_pipe(&self->output);
        if (watched[2].revents)
            read_errors(self);
        if (watched[3].revents) {
            bell_clear(bell);
            return PROCESS_BELL;
        }
        if (clock_seconds() >= deadline)
            return take_message(self, line) ? PROCESS_SPOKE : PROCESS_TIMEOUT;
    }
    return PROCESS_SPOKE;
}

static bool await_errors(worker_process *self, int milliseconds) {
    struct pollfd watched = {.fd = self->errors, .events = POLLIN};
    if (poll(&watched, 1, milliseconds) <= 0)
        return false;
    read_errors(self);
    return true;
}

/* Leaves it unreaped, so that its id cannot pass to another process before we signal its group. */
static bool await_exit(worker_process *self, double seconds) {
    double deadline = clock_seconds() + seconds;
    for (;; await_errors(self, EXIT_CHECK_MILLISECONDS)) {
        siginfo_t info = {0};
        if (waitid(P_PID, (id_t)self->pid, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid)
            return true;
        if (clock_seconds() >= deadline)
            return false;
    }
}

/* Its children have its standard error, which therefore closes when the last of them exits. */
static void await_children(worker_process *self) {
    double deadline = clock_seconds() + orphan_patience;
    while (self->errors >= 0 && clock_seconds() < deadline)
        await_errors(self, clock_poll_timeout(deadline));
}

int process_stop(worker_process *self, double patience) {
    int status = 0;
    if (!self->pid)
        return status;
    close_pipe(&self->input);
    if (!await_exit(self, patience)) {
        kill(self->pid, SIGTERM);
        kill(self->pid, SIGCONT);
        if (!await_exit(self, termination_patience))
            kill(self->pid, SIGKILL);
    }
    await_children(self);
    kill(-self->pid, SIGKILL);
    waitpid(self->pid, &status, 0);
    for (int reads = 0; reads < FINAL_READS && await_errors(self, 0);)
        reads++;
    close_pipe(&self->output);
    close_pipe(&self->errors);
    buffer_free(&self->outgoing);
    buffer_free(&self->incoming);
    buffer_free(&self->error_text);
    buffer_free(&self->attachment);
    json_decref(self->announced);
    json_decref(self->greeting);
    *self = (worker_process){.last_words = self->last_words};
    return status;
}

bool process_run(const word_list *command, double seconds, buffer *output) {
    worker_process child = {0};
    message error;
    if (!process_start(&child, command, &error))
        return false;
    double deadline = clock_seconds() + seconds;
    struct pollfd watched = {.fd = child.output, .events = POLLIN};
    while (clock_seconds() < deadline && poll(&watched, 1, clock_poll_timeout(deadline)) > 0 &&
           buffer_read(output, child.output))
        continue;
    return process_stop(&child, deadline - clock_seconds()) == 0 && !output->failed;
}
