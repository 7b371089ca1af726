/* Writing the envelope for a model and data that came in parts. */
#ifndef API_COMPOSE_H
#define API_COMPOSE_H

#include "body/writing.h"
#include "read/source.h"
#include "reader/lookup.h"

/* Each writing is an open JSON object. */
typedef struct {
    reader *reader;
    source_list *sources;
    span model, file, format; /* NOWHERE if not given */
    writing top, data, tables, sweep;
    lookup data_names, swept_names;
} composition;

composition compose_open(reader *r, source_list *sources);

/* The name of data that is given only by its file. */
span stem_of(span path);

/* Contents that are not UTF-8 are refused. */
void compose_table(composition *c, span name, span file, span content);
/* A number, a word or JSON; or a table, if it has several lines. */
void compose_value(composition *c, span name, span content);
/* "cap=0.3", and "cap=0.1,0.2" or "cap=0.1:0.5:0.05". */
void compose_setting(composition *c, span assignment);
void compose_sweep(composition *c, span assignment);
/* A form's field, which is data unless its name is one of the envelope's own. */
void compose_field(composition *c, span name, span file, span content);

/* The envelope, or the model's own bytes if it needs none. */
span compose_finish(composition *c);

#endif
