/* Wakes a thread that sleeps in poll. A ring is kept until it is cleared, so none is missed. */
#ifndef SERVER_SUPPORT_BELL_H
#define SERVER_SUPPORT_BELL_H

#include <stdbool.h>

/* A descriptor to poll for POLLIN and to close; -1 on failure. */
int bell_create(void);
void bell_ring(int bell);
void bell_clear(int bell);

/* Whether it rang before the deadline, which is on clock_seconds. Clears it. */
bool bell_wait(int bell, double deadline);

#endif
