/* The command lines that start workers. No shell sees them, and they hold no user's text. */
#ifndef SERVER_POOL_LAUNCHER_H
#define SERVER_POOL_LAUNCHER_H

#include <stddef.h>

#include "support/buffer.h"
#include "support/message.h"

enum { MOST_WORDS = 128 };

/* The status of `ratiod launch`, as of a shell, when there is no such program. */
enum { EXIT_CANNOT_RUN = 127 };

/* Start from {0}. The words lie one after another, each with its NUL. */
typedef struct {
    buffer text;
    size_t count;
} word_list;

void words_add(word_list *list, const char *word);
__attribute__((format(printf, 2, 3))) void words_format(word_list *list, const char *format, ...);

/* Splits at spaces, except within '...' or "...". Nothing else is special. */
bool words_split(const char *line, word_list *list, message *error);

/* Points into the list, and ends in null. False if the list is too long or ran out of memory. */
bool words_argv(const word_list *list, char *argv[MOST_WORDS + 1]);

typedef struct {
    const char *job_id;
    int threads;
    size_t memory; /* bytes */
    double seconds;
} resource_request;

word_list local_command(void);

/* `ratiod launch`, the launcher's words, then `PROGRAM worker`. The request goes straight after any
 * `srun`, so that the operator's own flags come later and override it. It leaves out what srun
 * would refuse beside one of them. */
word_list launcher_command(const word_list *launcher, const char *program,
                           const resource_request *request);

bool launcher_has_srun(const word_list *launcher);

#define SLURM_JOB_PREFIX "ratiod-"

/* Starts a command that runs one of srun's siblings, such as squeue, as the launcher runs srun.
 * False if the launcher has no srun. */
bool slurm_command(const word_list *launcher, const char *sibling, word_list *command);

#endif
