/* What one user may ask of a shared daemon. */
#ifndef SERVER_CONFIG_QUOTAS_H
#define SERVER_CONFIG_QUOTAS_H

#include <stdbool.h>
#include <stdint.h>

enum { HIGHEST_PRIORITY = 1000000 };

#define QUOTA_NONE INT64_MAX
/* Of one user: whatever the daemon has for all. Of the daemon's queued jobs: a share of the queue.
 */
#define QUOTA_DEFAULT INT64_MIN

typedef enum { QUOTA_RUNNING, QUOTA_QUEUED, QUOTA_PRIORITY, QUOTA_COUNT } quota_kind;

typedef struct {
    int64_t most[QUOTA_COUNT];
} quotas;

/* "max-running", "max-queued" and "max-priority". */
extern const char *const quota_flags[QUOTA_COUNT];

/* A whole number or "none". Returns null, or what the text should have been. */
const char *quota_parse(quota_kind kind, const char *text, int64_t *value);

#endif
