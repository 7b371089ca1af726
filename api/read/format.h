/* Telling a model's format, from its name, its file's suffix or its content. */
#ifndef API_FORMAT_H
#define API_FORMAT_H

#include "draft/draft.h"

typedef struct {
    bool given;
    api_format format;
} format_choice;

/* The content decides. */
#define FORMAT_OPEN ((format_choice){false, API_FORMAT_TEXT})

format_choice format_named(reader *r, span name, span place);
/* JSON and .nl are known by their content, whatever the file is called. The path may be NOWHERE. */
format_choice format_of_suffix(span path, span text);

/* API_FORMAT_TEXT stands for whatever may be a text model, even if it may be LP too. */
api_format format_of_content(span text);
/* Whether naming the format would change nothing. */
bool format_is_plain_from(api_format format, span text);

#endif
