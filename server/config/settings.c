#include "config/settings.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/memory_defaults.h"
#include "config/quantities.h"
#include "support/cgroup.h"
#include "support/cpus.h"

typedef enum { TEXT, LIST, SWITCH, COUNT, SIZE, DURATION, QUOTA } setting_kind;

typedef struct {
    const char *flag, *argument;
    setting_kind kind;
    quota_kind quota; /* for QUOTA */
    size_t offset;
    const char *help;
    unsigned users; /* besides `serve`, which takes them all */
    bool may_be_zero;
} setting;

#define SETTING(name, value, type, field, text)                                                    \
    .flag = (name), .argument = (value), .kind = (type), .offset = offsetof(settings, field),      \
    .help = (text)

static const setting table[] = {
    {SETTING("listen", "HOST:PORT", TEXT, listen, "Address to serve on"), .users = FOR_HEALTH},
    {SETTING("data", "DIR", TEXT, data, "Folder for jobs and tokens"),
     .users = FOR_TOKEN | FOR_BACKUP},
    {SETTING("allow-remote-data", "", SWITCH, allow_remote_data,
             "Accept a folder on NFS or the like"),
     .users = FOR_TOKEN | FOR_BACKUP},
    {SETTING("workers", "N", COUNT, workers, "Places for jobs' threads; 0 holds the queue"),
     .may_be_zero = true},
    {SETTING("launcher", "COMMAND", TEXT, launcher,
             "Start each job's worker with, say, 'srun -u'")},
    {SETTING("worker-program", "PATH", TEXT, worker_program, "Where the launcher finds ratiod")},
    {SETTING("retention", "TIME", DURATION, retention, "Delete jobs this long after they end"),
     .may_be_zero = true},
    {SETTING("no-auth", "", SWITCH, no_auth, "Need no token beyond loopback or behind a proxy")},
    {SETTING("cors-origin", "ORIGIN", LIST, cors_origins, "Let in this web origin; repeatable")},
    {SETTING("allow-host", "NAME", LIST, allowed_hosts, "Accept this Host name too; repeatable")},
    {SETTING("tls-cert", "FILE", TEXT, tls_cert, "Serve HTTPS with this PEM certificate chain"),
     .users = FOR_HEALTH},
    {SETTING("tls-key", "FILE", TEXT, tls_key, "Its PEM private key")},
    {SETTING("max-body", "SIZE", SIZE, reader.body, "Size of a request's body")},
    {SETTING("max-parse-memory", "SIZE", SIZE, reader.memory, "Memory to read one problem")},
    {SETTING("max-nesting", "N", COUNT, reader.depth, "Nesting of JSON and of expressions")},
    {SETTING("max-variables", "N", COUNT, reader.variables, "Variables in a problem")},
    {SETTING("max-constraints", "N", COUNT, reader.constraints, "Constraints in a problem")},
    {SETTING("max-expansion", "N", COUNT, reader.expansion, "Terms made by multiplying out text")},
    {SETTING("max-queue", "N", COUNT, max_queue, "Queued jobs")},
    {SETTING("user-max-running", "N", QUOTA, user.most[QUOTA_RUNNING], "Each user's running jobs"),
     .quota = QUOTA_RUNNING},
    {SETTING("user-max-queued", "N", QUOTA, user.most[QUOTA_QUEUED], "Each user's queued jobs"),
     .quota = QUOTA_QUEUED},
    {SETTING("user-max-priority", "N", QUOTA, user.most[QUOTA_PRIORITY],
             "Each user's highest priority"),
     .quota = QUOTA_PRIORITY},
    {SETTING("max-connections", "N", COUNT, max_connections, "Open connections")},
    {SETTING("max-transfer-memory", "SIZE", SIZE, max_transfer_memory,
             "Large problems on their way in or out at once")},
    {SETTING("min-free-disk", "SIZE", SIZE, min_free_disk, "Disk space that new jobs must leave"),
     .may_be_zero = true},
    {SETTING("client-timeout", "TIME", DURATION, client_timeout, "Patience with a slow client")},
    {SETTING("max-time-limit", "TIME", DURATION, max_time_limit, "A job's time_limit")},
    {SETTING("max-threads", "N", COUNT, max_threads, "A job's threads")},
    {SETTING("job-memory", "SIZE", SIZE, job_memory, "Memory of a job's worker")},
    {SETTING("max-checkpoint", "SIZE", SIZE, max_checkpoint, "A job's saved search")},
    {SETTING("max-attempts", "N", COUNT, max_attempts, "Lost workers before a job fails")},
    {SETTING("hang-timeout", "TIME", DURATION, hang_timeout, "Silence before a worker is killed")},
};
enum { TABLE_SIZE = sizeof table / sizeof *table, LARGEST_COUNT = 100000000 };
enum { LARGEST_CHECKPOINT = 256 << 20 };

static void set_defaults(settings *values) {
    size_t cpus = (size_t)cpus_available();
    *values = (settings){
        .listen = "127.0.0.1:8080",
        .data = "data",
        .workers = memory_default_workers(cpus, cgroup_memory_limit(&cgroup_of_this_process)),
        .reader = api_default_limits(),
        .max_queue = 100000,
        .max_connections = 2000,
        .user = {{QUOTA_NONE, QUOTA_DEFAULT, QUOTA_NONE}},
        .min_free_disk = (size_t)64 << 20,
        .client_timeout = 30,
        .max_time_limit = 7 * 86400,
        .max_threads = cpus,
        .max_attempts = 3,
        .hang_timeout = 120};
    values->reader.memory = values->reader.body = 0;
}

/* These depend on other settings, and are 0 until then. */
static void set_memory_defaults(settings *values) {
    memory_defaults_fill(values, cgroup_memory_limit(&cgroup_of_this_process));
    size_t usual = (size_t)64 << 20, share = values->job_memory / 16;
    if (!values->max_checkpoint)
        values->max_checkpoint = share < usual ? share : usual;
}

static bool applies(const setting *entry, settings_user user) {
    return (entry->users | FOR_SERVE) & user;
}

static bool add_items(setting_list *list, const char *text) {
    while (*(text += strspn(text, ", "))) {
        size_t length = strcspn(text, ", ");
        if (list->count == SETTING_LIST_SIZE || length >= SETTING_ITEM_SIZE)
            return false;
        snprintf(list->items[list->count++], SETTING_ITEM_SIZE, "%.*s", (int)length, text);
        text += length;
    }
    return true;
}

/* Null, or what the text should have been. */
static const char *store_value(const setting *entry, const char *text, void *field) {
    int64_t count;
    switch (entry->kind) {
    case TEXT:
        *(const char **)field = text;
        return *text ? NULL : "some text";
    case LIST:
        return add_items(field, text) ? NULL : "at most 64 names, with commas between them";
    case SWITCH:
        return parse_switch(text, field) ? NULL : "true or false";
    case COUNT:
        if (!parse_integer(text, !entry->may_be_zero, LARGEST_COUNT, &count))
            return "a positive whole number, at most 100000000";
        *(size_t *)field = (size_t)count;
        return NULL;
    case SIZE:
        return parse_size(text, field) && (entry->may_be_zero || *(size_t *)field)
                   ? NULL
                   : "a positive size such as 64M or 2G";
    case DURATION:
        return parse_duration(text, field) && (entry->may_be_zero || *(double *)field > 0)
                   ? NULL
                   : "a positive time such as 30s, 10m, 12h or 90d";
    case QUOTA:
        return quota_parse(entry->quota, text, field);
    }
    return NULL;
}

static bool apply(const setting *entry, const char *source, const char *text, settings *values,
                  message *error) {
    const char *wanted = store_value(entry, text, (char *)values + entry->offset);
    int length = (int)strcspn(source, "=");
    return !wanted || message_fail(error, "%.*s needs %s, not '%s'", length, source, wanted, text);
}

static bool apply_variable(const setting *entry, settings *values, message *error) {
    char name[64];
    snprintf(name, sizeof name, "RATIOD_%s", entry->flag);
    for (char *letter = name; *letter; letter++)
        *letter = (char)(*letter == '-' ? '_' : toupper((unsigned char)*letter));
    const char *text = getenv(name);
    return !text || !*text || apply(entry, name, text, values, error);
}

static const setting *find_flag(const char *argument, settings_user user) {
    if (strncmp(argument, "--", 2) != 0)
        return NULL;
    size_t length = strcspn(argument + 2, "=");
    for (const setting *entry = table; entry < table + TABLE_SIZE; entry++)
        if (applies(entry, user) && strlen(entry->flag) == length &&
            strncmp(entry->flag, argument + 2, length) == 0)
            return entry;
    return NULL;
}

/* Takes the flag at argv[*at], and moves on to its value if that is the next argument. */
static bool apply_flag(settings_user user, char **argv, int *at, bool given[TABLE_SIZE],
                       settings *values, message *error) {
    const char *flag = argv[*at], *equals = strchr(flag, '=');
    const setting *entry = find_flag(flag, user);
    if (!entry)
        return message_fail(error, "unknown flag '%s'; `ratiod %s --help` lists them", flag,
                            argv[0]);
    const char *text = equals ? equals + 1 : entry->kind == SWITCH ? "true" : argv[++*at];
    if (!text)
        return message_fail(error, "%s needs a value: %s %s", flag, flag, entry->argument);
    given[entry - table] = true;
    return apply(entry, flag, text, values, error);
}

static bool check_together(const settings *values, message *error) {
    if (!values->tls_cert != !values->tls_key)
        return message_fail(error, "--tls-cert and --tls-key go together");
    if (values->worker_program && !values->launcher)
        return message_fail(error, "--worker-program needs --launcher");
    if (values->max_transfer_memory < values->reader.body)
        return message_fail(error, "--max-transfer-memory must be at least --max-body");
    if (values->max_checkpoint > LARGEST_CHECKPOINT)
        return message_fail(error, "--max-checkpoint can be at most %s",
                            format_size(LARGEST_CHECKPOINT).text);
    if (values->reader.depth > API_DEEPEST)
        return message_fail(error, "--max-nesting can be at most %d", API_DEEPEST);
    for (size_t i = 0; i < values->cors_origins.count; i++) {
        const char *origin = values->cors_origins.items[i], *host = strstr(origin, "://");
        if (strcmp(origin, "*") != 0 && (!host || !host[3] || strpbrk(host + 3, "/*")))
            return message_fail(error,
                                "--cors-origin needs * or an origin such as "
                                "https://app.example:8443, with no path, not '%s'",
                                origin);
    }
    return true;
}

bool settings_parse(settings_user user, int argc, char **argv, command_line *line, message *error) {
    bool given[TABLE_SIZE] = {0};
    int most_operands = user == FOR_TOKEN ? MOST_OPERANDS : user == FOR_BACKUP;
    memset(line, 0, sizeof *line);
    set_defaults(&line->values);
    for (int at = 1; at < argc; at++) {
        if (strcmp(argv[at], "--help") == 0 || strcmp(argv[at], "-h") == 0)
            return line->help = true;
        if (argv[at][0] != '-' && line->operand_count == most_operands)
            return message_fail(error, "unexpected argument '%s'", argv[at]);
        if (argv[at][0] != '-')
            line->operands[line->operand_count++] = argv[at];
        else if (!apply_flag(user, argv, &at, given, &line->values, error))
            return false;
    }
    for (size_t i = 0; i < TABLE_SIZE; i++)
        if (!given[i] && applies(&table[i], user) &&
            !apply_variable(&table[i], &line->values, error))
            return false;
    set_memory_defaults(&line->values);
    return user != FOR_SERVE || check_together(&line->values, error);
}

static void print_default(const setting *entry, const void *field) {
    if (entry->kind == TEXT && *(const char *const *)field)
        printf(" [%s]", *(const char *const *)field);
    else if (entry->kind == COUNT)
        printf(" [%zu]", *(const size_t *)field);
    else if (entry->kind == QUOTA)
        printf(*(const int64_t *)field == QUOTA_NONE ? " [none]" : " [half of what others leave]");
    else if (entry->kind == SIZE)
        printf(" [%s]", format_size(*(const size_t *)field).text);
    else if (entry->kind == DURATION && *(const double *)field > 0)
        printf(" [%gs]", *(const double *)field);
}

int settings_print_help(settings_user user, const char *introduction) {
    settings defaults;
    set_defaults(&defaults);
    set_memory_defaults(&defaults);
    printf("%s\n", introduction);
    for (const setting *entry = table; entry < table + TABLE_SIZE; entry++) {
        if (!applies(entry, user))
            continue;
        printf("  --%s %-*s  %s", entry->flag, 23 - (int)strlen(entry->flag), entry->argument,
               entry->help);
        print_default(entry, (const char *)&defaults + entry->offset);
        putchar('\n');
    }
    puts("\nEach of these flags is also a variable: --some-flag is RATIOD_SOME_FLAG.");
    return EXIT_SUCCESS;
}

size_t settings_tree_memory(const settings *values) {
    return values->job_memory / 2;
}
