/* Integers that only a few short rows use, such as the binaries of a choice. */
#ifndef RATIOD_LIFTED_IDLE_H
#define RATIOD_LIFTED_IDLE_H

#include "bound/lifted/workspace.h"

/* Lists them in the workspace. Running out of memory shows in its arena. */
void find_idle_integers(lifted_workspace *w);
/* Makes each whole in w->point, wherever its rows allow that. */
void round_idle_integers(lifted_workspace *w);

#endif
