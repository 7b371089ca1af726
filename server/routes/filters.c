/* The routes that choose jobs by filters: to list them, and to cancel them. */
#include <inttypes.h>
#include <microhttpd.h>
#include <string.h>

#include "http/query.h"
#include "ratiod.h"
#include "routes/routes.h"
#include "routes/waiting.h"
#include "store/views.h"
#include "support/clock.h"

enum { USUAL_PAGE = 50, LONGEST_PAGE = 1000 };

static bool check_choice(exchange *self, const char *name, const char *choices) {
    const char *value = query_text(self, name);
    return !value || list_has_word(choices, value) ||
           refuse(self, MHD_HTTP_BAD_REQUEST, "'%s' must be one of %s, not '%.80s'.", name, choices,
                  value);
}

static bool check_status(exchange *self) {
    if (!query_text(self, "status"))
        return true;
    buffer names = {0};
    for (ratiod_status status = RATIOD_OPTIMAL; status <= RATIOD_UNBOUNDED_REGION; status++)
        buffer_format(&names, "%s%s", names.size ? ", " : "", ratiod_status_name(status));
    bool known = names.failed ? refuse_for_memory(self) : check_choice(self, "status", names.data);
    buffer_free(&names);
    return known;
}

/* A form's empty field would match every job, so it is no filter. */
static const char *unless_empty(const exchange *self, const char *name) {
    const char *value = query_text(self, name);
    return value && *value ? value : NULL;
}

static bool read_filter(exchange *self, job_filter *filter) {
    *filter = (job_filter){.owner = unless_empty(self, "owner"),
                           .state = query_text(self, "state"),
                           .batch = query_text(self, "batch"),
                           .status = query_text(self, "status"),
                           .name = unless_empty(self, "name")};
    return check_choice(self, "state", "queued, running, done, cancelled, failed") &&
           check_status(self);
}

/* Only an admin can name another owner. For anyone else, that matches nothing. */
static bool may_match(const identity *who, const job_filter *filter) {
    return who->admin || !filter->owner || strcmp(filter->owner, who->owner) == 0;
}

void route_list(exchange *self) {
    job_filter filter;
    int64_t cursor = INT64_MAX, limit = USUAL_PAGE;
    if (!read_filter(self, &filter) || !query_integer(self, "limit", 1, LONGEST_PAGE, &limit) ||
        !query_integer(self, "cursor", 0, INT64_MAX, &cursor))
        return;
    if (!may_match(&self->who, &filter))
        cursor = 0;
    if (!self->who.admin)
        filter.owner = self->who.owner;
    if (store_agreed(self,
                     view_list(self->service->store, &filter, cursor, limit, &self->reply.body)))
        reply_json(self, MHD_HTTP_OK);
}

static bool cancel_and_wait(exchange *self, const job_filter *filter, int64_t *count) {
    buffer stopping = {0};
    bool done =
        store_agreed(self, jobs_cancel_matching(self->service->store, filter, count, &stopping));
    double deadline = clock_seconds() + CANCEL_WAIT_SECONDS;
    for (size_t i = 0; done && i < stopping.size / sizeof(int64_t); i++)
        await_job(self, ((const int64_t *)stopping.data)[i], deadline);
    buffer_free(&stopping);
    return done;
}

void route_cancel_matching(exchange *self) {
    job_filter filter;
    int64_t count = 0;
    if (!read_filter(self, &filter))
        return;
    if (!filter.owner && !filter.state && !filter.batch && !filter.status && !filter.name) {
        refuse(self, MHD_HTTP_BAD_REQUEST, "Say which jobs to cancel, with at least one of: %s.",
               JOB_FILTERS);
        return;
    }
    /* An admin too must name an owner to cancel any jobs but their own. */
    if (!filter.owner)
        filter.owner = self->who.owner;
    if (may_match(&self->who, &filter) && !cancel_and_wait(self, &filter, &count))
        return;
    buffer_format(&self->reply.body, "{\"cancelled\":%" PRId64 "}", count);
    reply_json(self, MHD_HTTP_OK);
}
