#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "commands/commands.h"
#include "config/settings.h"
#include "store/tokens.h"

static const char introduction[] =
    "Usage: ratiod token create NAME [--admin]   Print a new token; --admin sees every job\n"
    "       ratiod token list\n"
    "       ratiod token revoke NAME\n\n"
    "Changes reach a running daemon at once. Jobs belong to the name, so a token that is revoked\n"
    "and created again keeps them.\n";

static bool create(job_store *store, const char *name, bool admin, message *error) {
    char token[TOKEN_SIZE];
    store_status status = tokens_create(store, name, admin, token);
    if (status == STORE_CONFLICT)
        return message_fail(error, "there is a token named %s already; revoke it first", name);
    if (status != STORE_OK)
        return message_fail(error, "cannot store the token");
    return (puts(token) >= 0 && fflush(stdout) == 0) ||
           message_fail(error, "cannot print the token; revoke %s and create it again", name);
}

static bool revoke_named(job_store *store, const char *name, message *error) {
    store_status status = tokens_revoke(store, name);
    if (status == STORE_NOT_FOUND)
        return message_fail(error, "there is no token named %s; `ratiod token list` shows them",
                            name);
    return status == STORE_OK || message_fail(error, "cannot revoke the token");
}

static void print_token(const identity *who, const char *created_at, void *context) {
    (void)context;
    printf("%-24s %-6s %s\n", who->owner, who->admin ? "admin" : "user", created_at);
}

static bool check_usage(const command_line *line, message *error) {
    const char *verb = line->operand_count ? line->operands[0] : "";
    bool creates = strcmp(verb, "create") == 0;
    int operands = creates || strcmp(verb, "revoke") == 0 ? 2 : strcmp(verb, "list") == 0;
    if (operands == 0 || line->operand_count != operands || (line->values.admin && !creates))
        return message_fail(error,
                            "usage: ratiod token create NAME [--admin] | list | revoke NAME");
    return operands == 1 || token_name_is_valid(line->operands[1]) ||
           message_fail(error,
                        "a token's name is a letter or digit, then up to %d of those or . _ - @",
                        OWNER_SIZE - 2);
}

static bool run(const command_line *line, message *error) {
    const char *verb = line->operands[0], *name = line->operands[1];
    bool creates = strcmp(verb, "create") == 0;
    job_store *store = store_open(line->values.data, creates ? STORE_CREATE : STORE_EDIT, error);
    if (!store)
        return false;
    bool done = creates ? create(store, name, line->values.admin, error)
                : name  ? revoke_named(store, name, error)
                        : tokens_list(store, print_token, NULL) == STORE_OK ||
                             message_fail(error, "cannot read the tokens");
    store_close(store);
    return done;
}

int token_main(int argc, char **argv) {
    command_line line;
    message error;
    if (!settings_parse(FOR_TOKEN, argc, argv, &line, &error))
        return message_report(&error, EXIT_USAGE);
    if (line.help)
        return settings_print_help(FOR_TOKEN, introduction);
    if (!check_usage(&line, &error))
        return message_report(&error, EXIT_USAGE);
    return run(&line, &error) ? EXIT_SUCCESS : message_report(&error, EXIT_FAILURE);
}
