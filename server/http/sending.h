/* Hands an exchange's reply to libmicrohttpd. */
#ifndef SERVER_HTTP_SENDING_H
#define SERVER_HTTP_SENDING_H

#include "http/exchange.h"

/* The exchange must last until the reply has gone. False means: close the connection. */
bool send_reply(exchange *self);

#endif
