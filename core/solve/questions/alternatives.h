/* The next best points that differ in their integers. */
#ifndef RATIOD_ALTERNATIVES_H
#define RATIOD_ALTERNATIVES_H

#include "solve/questions/inquiry.h"

typedef struct ranking ranking;

/* It lasts as long as the run. Null if out of memory. */
ranking *ranking_create(inquiry *q, bool is_optimum_proven);
/* Lists alternatives in the run, until it has enough or its share of the limits is spent. */
void ranking_extend(ranking *r);
/* Warns of what is missing. */
void ranking_conclude(const ranking *r);

void ranking_save(const ranking *r, word_list *out);
void ranking_restore(ranking *r, word_reader in);

#endif
