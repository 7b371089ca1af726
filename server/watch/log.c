#include "watch/log.h"

#include <pthread.h>
#include <unistd.h>

#include "support/clock.h"
#include "support/files.h"

buffer log_begin(const char *event) {
    buffer entry = {0};
    buffer_text(&entry, "{\"time\":");
    json_text_string(&entry, timestamp_now().text);
    json_text_member(&entry, "event", event);
    return entry;
}

void log_end(buffer *entry) {
    /* A pipe may split a long write, and another thread's line must not land in the gap. */
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    buffer_text(entry, "}\n");
    if (!entry->failed) {
        pthread_mutex_lock(&lock);
        file_write_all(STDERR_FILENO, entry->data, entry->size);
        pthread_mutex_unlock(&lock);
    }
    buffer_free(entry);
}

void log_message(const char *event, const char *text) {
    buffer entry = log_begin(event);
    json_text_member(&entry, "message", text);
    log_end(&entry);
}
