#include "config/address.h"

#include <arpa/inet.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>

#include "config/quantities.h"

static bool resolve(const char *host, const char *port, address *out, message *error) {
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *found;
    int status = getaddrinfo(host, port, &hints, &found);
    if (status != 0)
        return message_fail(error, "--listen: cannot find '%s': %s", host, gai_strerror(status));
    /* Where a name has both kinds of address, more clients try the IPv4 one. */
    const struct addrinfo *chosen = found;
    for (const struct addrinfo *other = found->ai_next; other; other = other->ai_next)
        if (chosen->ai_family != AF_INET && other->ai_family == AF_INET)
            chosen = other;
    memset(out, 0, sizeof *out);
    memcpy(out, chosen->ai_addr, chosen->ai_addrlen);
    freeaddrinfo(found);
    return true;
}

bool address_parse(const char *text, address *out, message *error) {
    const char *colon = strrchr(text, ':');
    int64_t port;
    bool bracketed = colon && text[0] == '[' && colon[-1] == ']';
    if (!colon || !parse_integer(colon + 1, 0, UINT16_MAX, &port) ||
        (!bracketed && strchr(text, ':') != colon))
        return message_fail(error,
                            "--listen needs HOST:PORT, such as 127.0.0.1:8080, 0.0.0.0:8080 or "
                            "[::1]:8080, not '%s'",
                            text);
    char host[NI_MAXHOST];
    snprintf(host, sizeof host, "%.*s", (int)(colon - text) - 2 * bracketed, text + bracketed);
    return resolve(*host ? host : "0.0.0.0", colon + 1, out, error);
}

socklen_t address_size(const address *where) {
    return where->any.sa_family == AF_INET ? sizeof where->v4 : sizeof where->v6;
}

bool address_is_loopback(const address *where) {
    if (where->any.sa_family == AF_INET)
        return ntohl(where->v4.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
    const struct in6_addr *host = &where->v6.sin6_addr;
    return IN6_IS_ADDR_LOOPBACK(host) ||
           (IN6_IS_ADDR_V4MAPPED(host) && host->s6_addr[12] == IN_LOOPBACKNET);
}

address_text address_host(const struct sockaddr *where) {
    address_text host = {0};
    const void *bytes = &((const struct sockaddr_in *)where)->sin_addr;
    if (where->sa_family == AF_INET6)
        bytes = &((const struct sockaddr_in6 *)where)->sin6_addr;
    inet_ntop(where->sa_family, bytes, host.text, sizeof host.text);
    return host;
}

address_text address_local_url(const address *where, bool tls) {
    bool v4 = where->any.sa_family == AF_INET;
    address_text url, host = address_host(&where->any);
    if (strcmp(host.text, v4 ? "0.0.0.0" : "::") == 0)
        snprintf(host.text, sizeof host.text, "%s", v4 ? "127.0.0.1" : "::1");
    snprintf(url.text, sizeof url.text, "%s://%s%.46s%s:%u", tls ? "https" : "http", v4 ? "" : "[",
             host.text, v4 ? "" : "]", ntohs(v4 ? where->v4.sin_port : where->v6.sin6_port));
    return url;
}
