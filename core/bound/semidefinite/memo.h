/* What a solution leaves for others to start from, in its box or a smaller one. It only steers. */
#ifndef RATIOD_SEMIDEFINITE_MEMO_H
#define RATIOD_SEMIDEFINITE_MEMO_H

#include "bound/semidefinite/admm.h"

size_t moment_memo_bytes(const moment_program *p);
void moment_memo_write(void *memo, const moment_program *p, const moment_solution *s);
/* After the program has entered a box. A null memo gives a cold start. */
void moment_memo_read(const void *memo, const moment_program *p, moment_solution *s);

#endif
