/* What the thread that explores a tree does for its caller on the way. Either may be null. */
#ifndef RATIOD_TREE_HOOKS_H
#define RATIOD_TREE_HOOKS_H

#include <stdbool.h>

typedef struct {
    void (*between_dives)(void *context);
    bool (*within_root)(void *context); /* as a visit's make_way */
    void *context;
} tree_hooks;

#endif
