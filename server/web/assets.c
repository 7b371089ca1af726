#include "web/assets.h"

#include "support/embedded.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

extern const embedded_folder web_files;

enum { PATH_SIZE = 96, ETAG_SIZE = 20 };

static struct {
    web_asset asset;
    char path[PATH_SIZE], etag[ETAG_SIZE];
} entries[WEB_FILE_COUNT];

static const char *content_type(const char *name) {
    static const struct {
        const char *extension, *type;
    } types[] = {
        {".html", "text/html; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".json", "application/json"},
        {".svg", "image/svg+xml"},
    };
    const char *extension = strrchr(name, '.');
    for (size_t i = 0; extension && i < sizeof types / sizeof *types; i++)
        if (strcmp(extension, types[i].extension) == 0)
            return types[i].type;
    return "text/plain; charset=utf-8";
}

/* FNV-1a. */
static uint64_t fingerprint(const embedded_file *file) {
    uint64_t hash = UINT64_C(0xcbf29ce484222325);
    for (size_t i = 0; i < file->size; i++)
        hash = (hash ^ (unsigned char)file->data[i]) * UINT64_C(0x100000001b3);
    return hash;
}

static void fill_entries(void) {
    for (size_t i = 0; i < WEB_FILE_COUNT; i++) {
        const embedded_file *file = &web_files.files[i];
        snprintf(entries[i].path, PATH_SIZE, "/assets/%s", file->name);
        snprintf(entries[i].etag, ETAG_SIZE, "\"%016" PRIx64 "\"", fingerprint(file));
        entries[i].asset = (web_asset){
            .path = strcmp(file->name, "index.html") == 0 ? "/" : entries[i].path,
            .content_type = content_type(file->name),
            .etag = entries[i].etag,
            .data = (const unsigned char *)file->data,
            .size = file->size,
        };
    }
}

const web_asset *web_asset_find(const char *path) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_entries);
    for (size_t i = 0; i < WEB_FILE_COUNT; i++)
        if (strcmp(path, entries[i].asset.path) == 0)
            return &entries[i].asset;
    return NULL;
}
