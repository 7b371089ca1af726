/* Ctrl-C as a request to stop and keep the best point. */
#ifndef SERVER_CLI_INTERRUPT_H
#define SERVER_CLI_INTERRUPT_H

#include <stdbool.h>

/* From now on SIGINT and SIGTERM only set a flag. A later, second one ends the process. */
void interrupt_catch(void);

bool interrupt_requested(void);

#endif
