/* The address that --listen names. */
#ifndef SERVER_CONFIG_ADDRESS_H
#define SERVER_CONFIG_ADDRESS_H

#include <netinet/in.h>

#include "support/message.h"

typedef union {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
} address;

typedef struct {
    char text[80];
} address_text;

/* From "HOST:PORT", "[IPV6]:PORT", or ":PORT" for every IPv4 interface. */
bool address_parse(const char *text, address *out, message *error);

socklen_t address_size(const address *where);
bool address_is_loopback(const address *where);

/* The host alone, in digits. */
address_text address_host(const struct sockaddr *where);

/* The URL at which this machine reaches a daemon that listens there. */
address_text address_local_url(const address *where, bool tls);

#endif
