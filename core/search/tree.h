/* One bounder's tree, explored by one thread or several.
 *
 * A thread takes the node with the least bound, dives below it on a stack of its own, and returns
 * what is left. Diving keeps the bounder's warm start and spares the lock.
 */
#ifndef RATIOD_TREE_H
#define RATIOD_TREE_H

#include "search/checkpoint/words.h"
#include "search/diver.h"

typedef struct tree tree;

/* Takes over the bounder, even if it fails. Null if out of memory. The heuristics are those of the
 * calling thread, which alone may use the tree. */
tree *tree_create(bounder *method, heuristics *finder, size_t memory_limit);
void tree_free(tree *t);

/* Explores until the tree ends or this thread has done that much more work. True if it ended. */
bool tree_explore(tree *t, int threads, int64_t work, tree_hooks meanwhile);

/* Between these two calls that many other threads explore, and the calling one must leave the tree
 * alone. */
void tree_start_helpers(tree *t, int count);
void tree_stop_helpers(tree *t);
bool tree_has_ended(const tree *t);
/* Whether it has ended with a proof. This may be asked while its helpers run. */
bool tree_is_closed(tree *t);

/* Proven for the whole model. */
double tree_bound(tree *t);
/* Done by the calling thread. */
int64_t tree_work(const tree *t);
/* For a tree that has ended. */
search_end tree_end(tree *t);

/* ---- Checkpoints ---- */

/* Of the open nodes. This and tree_save may be called while helpers explore. */
size_t tree_bytes(tree *t);
/* Writes all that is still to be searched, in about that many words at most. */
void tree_save(tree *t, word_list *out, size_t most_words);
/* Gives a new tree what was saved in place of its root. False, with the root kept, if that was of
 * another bounder or is incomplete. */
bool tree_restore(tree *t, word_reader saved);

#endif
