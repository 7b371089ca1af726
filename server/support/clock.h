/* The two clocks: a steady one for waits, and the calendar for records. */
#ifndef SERVER_SUPPORT_CLOCK_H
#define SERVER_SUPPORT_CLOCK_H

/* Seconds on a clock that never steps. */
double clock_seconds(void);

/* The time left until a deadline on that clock, as poll takes it: -1 for an infinite one. */
int clock_poll_timeout(double deadline);

/* RFC 3339 in UTC, to the millisecond. Such texts sort by time. */
typedef struct {
    char text[32];
} timestamp;

timestamp timestamp_now(void);
timestamp timestamp_before_now(double seconds);

#endif
