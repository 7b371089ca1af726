#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "commands/commands.h"
#include "config/settings.h"
#include "store/tokens.h"

static const char introduction[] =
    "Usage: ratiod token create NAME [--admin] [QUOTAS]   Print a new token\n"
    "       ratiod token set NAME QUOTAS\n"
    "       ratiod token list\n"
    "       ratiod token revoke NAME\n\n"
    "Changes reach a running daemon at once. Jobs and quotas belong to the name, so a token that\n"
    "is revoked and created again keeps them, but not its links. An admin sees every job.\n\n"
    "Each quota is a number, `none`, or `default` for the daemon's --user-max-... flag:\n"
    "  --max-running N              Jobs running at once\n"
    "  --max-queued N               Jobs waiting for a worker\n"
    "  --max-priority N             The highest priority that a job may have\n";

/* What is said about the token itself. These flags have no variables. */
typedef struct {
    bool admin, any_quota;
    quota_changes limits;
} token_flags;

static bool set_quota(token_flags *flags, quota_kind kind, const char *text, message *error) {
    int64_t *most = &flags->limits.values.most[kind];
    flags->any_quota = flags->limits.given[kind] = true;
    *most = QUOTA_DEFAULT;
    if (!text)
        return message_fail(error, "--%s needs a value", quota_flags[kind]);
    const char *wanted = strcmp(text, "default") == 0 ? NULL : quota_parse(kind, text, most);
    return !wanted || message_fail(error, "--%s needs %s, or default, not '%s'", quota_flags[kind],
                                   wanted, text);
}

/* QUOTA_COUNT if the argument is not such a flag. */
static quota_kind quota_named(const char *argument) {
    if (strncmp(argument, "--", 2) != 0)
        return QUOTA_COUNT;
    size_t length = strcspn(argument + 2, "=");
    quota_kind kind = 0;
    while (kind < QUOTA_COUNT && (strlen(quota_flags[kind]) != length ||
                                  strncmp(quota_flags[kind], argument + 2, length) != 0))
        kind++;
    return kind;
}

/* Takes them out of the arguments. */
static bool take_token_flags(int *argc, char **argv, token_flags *flags, message *error) {
    int kept = 1;
    for (int at = 1; at < *argc; at++) {
        quota_kind kind = quota_named(argv[at]);
        const char *equals = strchr(argv[at], '=');
        if (strcmp(argv[at], "--admin") == 0)
            flags->admin = true;
        else if (kind == QUOTA_COUNT)
            argv[kept++] = argv[at];
        else if (!set_quota(flags, kind, equals ? equals + 1 : argv[++at], error))
            return false;
    }
    argv[ *argc = kept] = NULL;
    return true;
}

static bool create(job_store *store, const char *name, const token_flags *flags, message *error) {
    char token[TOKEN_SIZE];
    store_status status = tokens_create(store, name, flags->admin, &flags->limits, token);
    if (status == STORE_CONFLICT)
        return message_fail(error, "there is a token named %s already; revoke it first", name);
    if (status != STORE_OK)
        return message_fail(error, "cannot store the token");
    return (puts(token) >= 0 && fflush(stdout) == 0) ||
           message_fail(error, "cannot print the token; revoke %s and create it again", name);
}

static bool check_change(store_status status, const char *name, message *error) {
    if (status == STORE_NOT_FOUND)
        return message_fail(error, "there is no token named %s; `ratiod token list` shows them",
                            name);
    return status == STORE_OK || message_fail(error, "cannot change the token");
}

static void print_token(const identity *who, const char *created_at, const quotas *own,
                        void *context) {
    (void)context;
    printf("%-24s %-6s %s", who->owner, who->admin ? "admin" : "user", created_at);
    for (quota_kind kind = 0; kind < QUOTA_COUNT; kind++)
        if (own->most[kind] == QUOTA_NONE)
            printf(" %s=none", quota_flags[kind]);
        else if (own->most[kind] != QUOTA_DEFAULT)
            printf(" %s=%" PRId64, quota_flags[kind], own->most[kind]);
    putchar('\n');
}

static bool is_verb(const command_line *line, const char *verb) {
    return line->operand_count > 0 && strcmp(line->operands[0], verb) == 0;
}

static bool check_usage(const command_line *line, const token_flags *flags, message *error) {
    bool creates = is_verb(line, "create"), sets = is_verb(line, "set");
    int operands = creates || sets || is_verb(line, "revoke") ? 2 : is_verb(line, "list");
    if (operands == 0 || line->operand_count != operands ||
        (!creates && (flags->admin || flags->any_quota != sets)))
        return message_fail(error, "usage: ratiod token create NAME [--admin] [QUOTAS] | "
                                   "set NAME QUOTAS | list | revoke NAME");
    return operands == 1 || token_name_is_valid(line->operands[1]) ||
           message_fail(error,
                        "a token's name is a letter or digit, then up to %d of those or . _ - @",
                        OWNER_SIZE - 2);
}

static bool act(job_store *store, const command_line *line, const token_flags *flags,
                message *error) {
    const char *name = line->operands[1];
    if (is_verb(line, "create"))
        return create(store, name, flags, error);
    if (is_verb(line, "set"))
        return check_change(quotas_set(store, name, &flags->limits), name, error);
    if (is_verb(line, "revoke"))
        return check_change(tokens_revoke(store, name), name, error);
    return tokens_list(store, print_token, NULL) == STORE_OK ||
           message_fail(error, "cannot read the tokens");
}

int token_main(int argc, char **argv) {
    token_flags flags = {0};
    command_line line;
    message error;
    if (!take_token_flags(&argc, argv, &flags, &error) ||
        !settings_parse(FOR_TOKEN, argc, argv, &line, &error))
        return message_report(&error, EXIT_USAGE);
    if (line.help)
        return settings_print_help(FOR_TOKEN, introduction);
    if (!check_usage(&line, &flags, &error))
        return message_report(&error, EXIT_USAGE);
    job_store *store = store_open((data_folder){line.values.data, line.values.allow_remote_data},
                                  is_verb(&line, "create") ? STORE_CREATE : STORE_EDIT, &error);
    bool done = store && act(store, &line, &flags, &error);
    store_close(store);
    return done ? EXIT_SUCCESS : message_report(&error, EXIT_FAILURE);
}
