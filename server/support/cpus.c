#include "support/cpus.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/files.h"

/* The first two numbers in a file; 0 for each that is not there, as in "max 100000". */
static void read_numbers(const char *folder, const char *name, double numbers[2]) {
    buffer path = {0}, content = {0};
    numbers[0] = numbers[1] = 0;
    buffer_format(&path, "%s/%s", folder, name);
    if (!path.failed && file_read(path.data, &content)) {
        char *rest;
        numbers[0] = strtod(content.data, &rest);
        numbers[1] = strtod(rest, NULL);
    }
    buffer_free(&path);
    buffer_free(&content);
}

static double folder_quota(const char *folder) {
    double quota[2], period[2];
    read_numbers(folder, "cpu.max", quota);
    if (quota[0] > 0 && quota[1] > 0)
        return quota[0] / quota[1];
    read_numbers(folder, "cpu.cfs_quota_us", quota);
    read_numbers(folder, "cpu.cfs_period_us", period);
    return quota[0] > 0 && period[0] > 0 ? quota[0] / period[0] : INFINITY;
}

/* A container may see its own group at the mount point itself, so the walk goes up to there. */
static double branch_quota(const char *root, const char *hierarchy, const char *group) {
    char folder[PATH_MAX];
    size_t top = strlen(root) + strlen(hierarchy);
    if (snprintf(folder, sizeof folder, "%s%s%s", root, hierarchy, group) >= PATH_MAX)
        return INFINITY;
    double tightest = folder_quota(folder);
    for (char *slash; (slash = strrchr(folder + top, '/'));) {
        *slash = '\0';
        tightest = fmin(tightest, folder_quota(folder));
    }
    return tightest;
}

/* A line is "NUMBER:CONTROLLERS:GROUP", with no controllers in version 2. */
static double line_quota(char *line, const char *root) {
    strsep(&line, ":");
    char *controllers = strsep(&line, ":");
    if (!line)
        return INFINITY;
    if (!*controllers)
        return branch_quota(root, "", line);
    for (const char *name; (name = strsep(&controllers, ","));)
        if (strcmp(name, "cpu") == 0)
            return branch_quota(root, "/cpu", line);
    return INFINITY;
}

double cpus_quota(const char *membership, const char *root) {
    buffer content = {0};
    double tightest = INFINITY;
    char *rest = file_read(membership, &content) ? content.data : NULL;
    for (char *line; (line = strsep(&rest, "\n"));)
        tightest = fmin(tightest, line_quota(line, root));
    buffer_free(&content);
    return tightest;
}

int cpus_available(void) {
    cpu_set_t allowed;
    long count = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                     ? CPU_COUNT(&allowed)
                     : sysconf(_SC_NPROCESSORS_ONLN);
    double quota = cpus_quota("/proc/self/cgroup", "/sys/fs/cgroup");
    return (int)fmax(1, fmin((double)count, ceil(quota)));
}
