/* Every route of the service. */
#ifndef SERVER_ROUTES_TABLE_H
#define SERVER_ROUTES_TABLE_H

#include "http/router.h"

/* Ends with one that has no method. */
extern const route route_table[];

#endif
