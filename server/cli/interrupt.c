#include "cli/interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <time.h>

/* Wrappers such as timeout(1) deliver one signal twice; that must not cost the result. */
enum { ECHO_MILLISECONDS = 300 };

static atomic_llong first_signal_at; /* in milliseconds; 0 before any */

static void on_signal(int number) {
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    long long now = clock.tv_sec * 1000LL + clock.tv_nsec / 1000000 + 1;
    long long first = 0;
    if (!atomic_compare_exchange_strong(&first_signal_at, &first, now) &&
        now - first > ECHO_MILLISECONDS) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

void interrupt_catch(void) {
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

bool interrupt_requested(void) {
    return atomic_load(&first_signal_at) != 0;
}
