/* A worker as the daemon sees it: a child process and its three pipes. Nothing here blocks for
 * longer than it is told to. */
#ifndef SERVER_POOL_PROCESS_H
#define SERVER_POOL_PROCESS_H

#include <jansson.h>
#include <sys/types.h>

#include "pool/launcher.h"

/* Start from {0}, which is no process. */
typedef struct {
    pid_t pid;
    int input, output, errors; /* named from the child's side */
    buffer outgoing, incoming, error_text;
    size_t sent;        /* of outgoing */
    size_t searched;    /* of incoming, for a line end */
    message last_words; /* the latest lines of its standard error */
    json_t *greeting;   /* its `ready` message, once that has come */
    json_t *announced;  /* a message whose bytes are still arriving */
    buffer attachment;  /* the bytes of the last message that had any; its taker frees them */
} worker_process;

/* Call once, before any start. The file stays open, so that an upgrade that replaces or removes it
 * does not give a running daemon workers of another release. */
bool process_hold_program(const char *path, message *error);

/* Runs the held program with these arguments. */
bool process_start(worker_process *self, const word_list *command, message *error);

typedef enum { PROCESS_SPOKE, PROCESS_BELL, PROCESS_TIMEOUT, PROCESS_CLOSED } process_event;

/* Sends what is in `outgoing` while it waits for a message, the bell or the deadline. With no
 * process it waits for the last two. The caller releases the message. */
process_event process_wait(worker_process *self, int bell, double deadline, json_t **line);

/* Closes its input and gives it `patience` seconds to exit, then signals it. Returns its wait
 * status, and leaves no process. `last_words` are kept until the next start. */
int process_stop(worker_process *self, double patience);

/* Runs a short command, and appends what it prints. True if it exits with status 0 in time. */
bool process_run(const word_list *command, double seconds, buffer *output);

#endif
