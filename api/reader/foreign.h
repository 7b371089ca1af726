#ifndef API_FOREIGN_H
#define API_FOREIGN_H

#include "reader/reader.h"

/* Fails by name if the body, which is no text model, is in GAMS, AMPL or LINGO. */
void refuse_foreign_language(reader *r);
/* Likewise if it is a table. */
void refuse_table_as_model(reader *r);

#endif
