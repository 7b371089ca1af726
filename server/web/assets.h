/* The files of the web page, compiled into the program. */
#ifndef SERVER_WEB_ASSETS_H
#define SERVER_WEB_ASSETS_H

#include <stddef.h>

typedef struct {
    const char *path; /* "/", "/assets/main.js", ... */
    const char *content_type;
    const char *etag; /* quoted, ready for the header */
    const unsigned char *data;
    size_t size;
} web_asset;

/* By the path of a URL; null if there is none. The result lasts for ever. */
const web_asset *web_asset_find(const char *path);

#endif
