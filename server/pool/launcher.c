#include "pool/launcher.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const char spaces[] = " \t\r\n";

static void end_word(word_list *list) {
    buffer_add(&list->text, "", 1);
    list->count++;
}

void words_add(word_list *list, const char *word) {
    buffer_text(&list->text, word);
    end_word(list);
}

void words_format(word_list *list, const char *format, ...) {
    message word;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(word.text, sizeof word.text, format, arguments);
    va_end(arguments);
    words_add(list, word.text);
}

bool words_split(const char *line, word_list *list, message *error) {
    while (*(line += strspn(line, spaces))) {
        char quote = 0;
        for (; *line && (quote || !strchr(spaces, *line)); line++)
            if (*line == quote)
                quote = 0;
            else if (!quote && (*line == '\'' || *line == '"'))
                quote = *line;
            else
                buffer_add(&list->text, line, 1);
        if (quote)
            return message_fail(error, "--launcher has a %c that is never closed", quote);
        end_word(list);
    }
    return (list->count > 0 && list->count <= MOST_WORDS / 2 && !list->text.failed) ||
           message_fail(error, "--launcher needs a command of 1 to %d words", MOST_WORDS / 2);
}

bool words_argv(const word_list *list, char *argv[MOST_WORDS + 1]) {
    if (list->text.failed || list->count == 0 || list->count > MOST_WORDS)
        return false;
    char *word = list->text.data;
    for (size_t i = 0; i < list->count; i++, word += strlen(word) + 1)
        argv[i] = word;
    argv[list->count] = NULL;
    return true;
}

static bool has_word_starting(const word_list *list, const char *start) {
    const char *word = list->text.data;
    for (size_t i = 0; i < list->count; i++, word += strlen(word) + 1)
        if (strncmp(word, start, strlen(start)) == 0)
            return true;
    return false;
}

static bool is_srun(const char *word) {
    return strcmp(basename(word), "srun") == 0;
}

static void add_slurm_request(word_list *list, const word_list *launcher,
                              const resource_request *request) {
    words_add(list, "--ntasks=1");
    if (!has_word_starting(launcher, "--cpus-per-g"))
        words_format(list, "--cpus-per-task=%d", request->threads);
    if (!has_word_starting(launcher, "--mem-per-"))
        words_format(list, "--mem=%.0fM", ceil(ldexp((double)request->memory, -20)));
    words_format(list, "--time=%.0f", ceil(request->seconds / 60));
    words_format(list, "--job-name=" SLURM_JOB_PREFIX "%s", request->job_id);
}

bool slurm_command(const word_list *launcher, const char *sibling, word_list *command) {
    words_add(command, "ratiod");
    words_add(command, "launch");
    const char *word = launcher->text.data;
    for (size_t i = 0; i < launcher->count; i++, word += strlen(word) + 1) {
        if (is_srun(word)) {
            buffer_add(&command->text, word, (size_t)(basename(word) - word));
            words_add(command, sibling);
            return true;
        }
        words_add(command, word);
    }
    return false;
}

bool launcher_has_srun(const word_list *launcher) {
    word_list unused = {0};
    bool found = slurm_command(launcher, "srun", &unused);
    buffer_free(&unused.text);
    return found;
}

word_list local_command(void) {
    word_list command = {0};
    words_add(&command, "ratiod");
    words_add(&command, "worker");
    words_add(&command, "--local");
    return command;
}

word_list launcher_command(const word_list *launcher, const char *program,
                           const resource_request *request) {
    word_list command = {0};
    words_add(&command, "ratiod");
    words_add(&command, "launch");
    bool requested = false;
    const char *word = launcher->text.data;
    for (size_t i = 0; i < launcher->count; i++, word += strlen(word) + 1) {
        words_add(&command, word);
        if (!requested && is_srun(word)) {
            add_slurm_request(&command, launcher, request);
            requested = true;
        }
    }
    words_add(&command, program);
    words_add(&command, "worker");
    return command;
}
