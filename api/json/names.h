/* Names, as one text or as a list. */
#ifndef API_JSON_NAMES_H
#define API_JSON_NAMES_H

#include "document/values.h"

/* Parted by commas. */
span read_names(reader *r, node names);

#endif
