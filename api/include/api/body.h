/* One self-contained body, from the parts in which a model and its data arrive.
 *
 * The body is what is stored and sent: api_read_request reads it, or api_read_batch if it has a
 * sweep. A lone model whose content settles its format is its own body, in UTF-8. Anything else
 * becomes the JSON that docs/data.md describes. */
#ifndef API_BODY_H
#define API_BODY_H

#include "api/error.h"
#include "api/limits.h"

#include <stdbool.h>

typedef struct {
    const char *bytes; /* may be the caller's own, which must then outlive the body */
    size_t size;
    char *owned;
} api_body;

typedef struct {
    const char *name; /* the data's name; null for the path's stem, as in "assets" */
    const char *path; /* for messages and for its suffix before any .gz; may be null */
    const char *bytes;
    size_t size;
} api_file;

typedef struct {
    api_file model;
    const char *format; /* "json", "text", "nl", "lp" or "mps"; null to go by suffix or content */
    const api_file *tables; /* CSV or JSON */
    size_t table_count;
    const char *const *settings; /* "cap=0.3", "sector=tech", "sizes=[1,2]" */
    size_t setting_count;
    const char *const *sweeps; /* "cap=0.1,0.2,0.3" or "cap=0.1:0.5:0.05" */
    size_t sweep_count;
    /* "utf-16" for every file; "assets=utf-16" or "model=utf-16" for one. Otherwise UTF-8. */
    const char *const *encodings;
    size_t encoding_count;
} api_parts;

/* Replaces a gzip file's bytes with its content, valid until the next call, or fills the error. It
 * may stop once it has more than `most` bytes. Other files are left as they are. */
typedef bool api_unpacker(api_file *file, size_t most, void *context, api_error *error);

/* An HTTP request's body, which is a form if its Content-Type says so. Texts may be null. */
typedef struct {
    const char *bytes;
    size_t size;
    const char *content_type, *format;
    const char *encoding; /* of the body, or of a form's files that name no charset */
    api_unpacker *unpack; /* for a form's parts; may be null */
    void *context;
} api_upload;

/* Each fills the body, or leaves it empty and fills the error. Null limits are the defaults. */
bool api_body_from_parts(const api_parts *parts, const api_limits *limits, api_body *body,
                         api_error *error);

/* The same form gives the same body whatever its boundary. */
bool api_body_from_http(const api_upload *upload, const api_limits *limits, api_body *body,
                        api_error *error);

/* Safe on an empty body, and twice. */
void api_body_free(api_body *body);

#endif
