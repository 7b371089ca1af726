#include "support/bell.h"

#include <poll.h>
#include <sys/eventfd.h>

#include "support/clock.h"

int bell_create(void) {
    return eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
}

void bell_ring(int bell) {
    eventfd_write(bell, 1);
}

void bell_clear(int bell) {
    eventfd_t rings;
    eventfd_read(bell, &rings);
}

bool bell_wait(int bell, double deadline) {
    struct pollfd watched = {.fd = bell, .events = POLLIN};
    if (poll(&watched, 1, clock_poll_timeout(deadline)) <= 0)
        return false;
    bell_clear(bell);
    return true;
}
