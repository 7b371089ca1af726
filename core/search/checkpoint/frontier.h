/* A tree's open nodes as words, within a limit on their number. */
#ifndef RATIOD_FRONTIER_H
#define RATIOD_FRONTIER_H

#include "search/checkpoint/words.h"
#include "search/queue.h"

/* Writes nodes that cover the given ones, which it reorders. It merges as many as it must to stay
 * within `most_words`. False, with nothing written, if even one node is too large. */
bool frontier_write(word_list *out, size_t most_words, const bounder *method,
                    const tree_node **nodes, size_t count);

/* Turns the last node read, or zeros at first, into the next. False if there is none or the reader
 * has failed. */
bool frontier_read(word_reader *in, const bounder *method, tree_node *item);

#endif
