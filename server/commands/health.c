/* `ratiod health`: a container's health check that needs no other tool. */
#include <stdio.h>
#include <stdlib.h>

#include "cli/report.h"
#include "client/http.h"
#include "commands/commands.h"
#include "config/address.h"
#include "config/settings.h"

static const char introduction[] =
    "Usage: ratiod health [FLAGS]\n\n"
    "Prints /healthz of the daemon on this machine that has these settings.\n"
    "Exits 0 if it is healthy, else 1.\n";

static bool fetch(const char *url, message *error) {
    client_http *http = client_http_open(url, NULL, NULL);
    if (!http)
        return message_fail(error, "out of memory");
    client_http_stay_local(http);
    client_reply reply = client_http_call(http, &(client_call){.path = ""});
    client_http_close(http);
    if (reply.json)
        report_json(reply.json);
    json_decref(reply.json);
    if (reply.transfer != CLIENT_ANSWERED)
        return message_fail(error, "%s: %s", url, reply.cause);
    return reply.status == 200 ||
           message_fail(error, "%s: answered with status %ld", url, reply.status);
}

static bool check(const settings *config, message *error) {
    address where;
    if (!address_parse(config->listen, &where, error))
        return false;
    char url[128];
    snprintf(url, sizeof url, "%s/healthz", address_local_url(&where, config->tls_cert).text);
    return fetch(url, error);
}

int health_main(int argc, char **argv) {
    command_line line;
    message error;
    /* Never EXIT_USAGE: Docker reserves 2. */
    if (!settings_parse(FOR_HEALTH, argc, argv, &line, &error))
        return message_report(&error, EXIT_FAILURE);
    if (line.help)
        return settings_print_help(FOR_HEALTH, introduction);
    return check(&line.values, &error) ? EXIT_SUCCESS : message_report(&error, EXIT_FAILURE);
}
