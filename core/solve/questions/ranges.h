/* Proven limits of quantities over the nearly best points. */
#ifndef RATIOD_RANGES_H
#define RATIOD_RANGES_H

#include "solve/questions/inquiry.h"

typedef struct survey survey;

/* Gives the run its ranges, from the stated bounds. Null if out of memory. */
survey *survey_create(inquiry *q);
void survey_free(survey *s);
/* Narrows the ranges until each is tight or the inquiry stops. */
void survey_narrow(survey *s);
/* Warns of those that are not tight, or have no limit. */
void survey_conclude(const survey *s);

void survey_save(const survey *s, word_list *out);
/* What was saved for other quantities or another margin is set aside. */
void survey_restore(survey *s, word_reader in);

#endif
