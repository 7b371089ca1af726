#include "routes/table.h"

#include <microhttpd.h>

#include "routes/routes.h"
#include "web/assets.h"

#define READS_JOB(query) .parameters = query "key", .opens_to_links = true
#define MAKES_JOBS                                                                                 \
    .parameters = "wait, priority, name, format, encoding", .takes_problem = true,                 \
    .usual_status = MHD_HTTP_ACCEPTED
#define DELETES .parameters = "", .usual_status = MHD_HTTP_NO_CONTENT

static bool is_page_file(const char *path) {
    return web_asset_find(path) != NULL;
}

const route route_table[] = {
    {"GET", "/v1/jobs/{id}", "job", route_job, READS_JOB("wait, ")},
    {"GET", "/v1/jobs", "list", route_list, .parameters = JOB_FILTERS ", limit, cursor"},
    {"POST", "/v1/jobs", "submit", route_submit, MAKES_JOBS},
    {"DELETE", "/v1/jobs/{id}", "delete", route_delete, DELETES},
    {"GET", "/v1/jobs/{id}/progress", "progress", route_progress, READS_JOB("after, ")},
    {"GET", "/v1/jobs/{id}/events", "events", route_events, READS_JOB("after, ")},
    {"GET", "/v1/jobs/{id}/result", "result", route_result, READS_JOB("")},
    {"GET", "/v1/jobs/{id}/best", "best", route_best, READS_JOB("")},
    {"GET", "/v1/jobs/{id}/problem", "problem", route_problem, READS_JOB("")},
    {"GET", "/v1/jobs/{id}/fit", "fit", route_fit, READS_JOB("alternative, ")},
    {"POST", "/v1/jobs/{id}/cancel", "cancel", route_cancel, .parameters = ""},
    {"POST", "/v1/jobs/{id}/continue", "continue", route_continue,
     .parameters = "time_limit, node_limit, memory_limit, threads, wait, priority, name",
     .usual_status = MHD_HTTP_ACCEPTED},
    {"POST", "/v1/jobs/{id}/share", "share", route_share, .parameters = ""},
    {"DELETE", "/v1/jobs/{id}/share", "unshare", route_unshare, DELETES},
    {"POST", "/v1/jobs/cancel", "cancel_matching", route_cancel_matching,
     .parameters = JOB_FILTERS},
    {"POST", "/v1/batches", "submit_batch", route_submit_batch, MAKES_JOBS},
    {"GET", "/v1/batches/{id}", "batch", route_batch, .parameters = "wait"},
    {"DELETE", "/v1/batches/{id}", "delete_batch", route_delete_batch, DELETES},
    {"GET", "/v1/batches/{id}/results", "batch_results", route_batch_results,
     .parameters = "format, limit, cursor"},
    {"POST", "/v1/batches/{id}/cancel", "cancel_batch", route_cancel_batch, .parameters = ""},
    {"POST", "/v1/validate", "validate", route_validate, .parameters = "name, format, encoding",
     .takes_problem = true},
    {"GET", "/shared", "shared", route_shared, .parameters = "key, wait", .needs_no_token = true,
     .ignores_other_parameters = true},
    {"GET", "/metrics", "metrics", .handle = route_metrics},
    {"GET", "/healthz", "health", .handle = route_health, .needs_no_token = true},
    {"GET", "/openapi.json", "openapi", .handle = route_openapi, .needs_no_token = true},
    {"GET", NULL, "page", .handle = route_page, .has_path = is_page_file, .needs_no_token = true},
    {0},
};
