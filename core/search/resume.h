/* One main search's record in the archive: its best point, and its outcome or else its level and
 * its trees. Without an archive every call does nothing. */
#ifndef RATIOD_RESUME_H
#define RATIOD_RESUME_H

#include "search/archive.h"
#include "search/heuristics.h"

typedef struct {
    archive *store; /* or null */
    uint64_t key;
    incumbent *best;
    double level;      /* the cutoff of the level search whose trees these are; NAN for none */
    word_reader trees; /* as saved, and not yet taken up */
} resume_record;

/* Gives the heuristics the points that were saved. True, with the outcome, if the search had
 * finished.
 */
bool resume_record_open(resume_record *mark, heuristics *finder, search_outcome *outcome);
void resume_record_close(resume_record *mark, const search_outcome *outcome);

/* Starts a checkpoint, for the caller to add its trees and then call archive_deliver. Null if none
 * is wanted. */
word_list *resume_record_begin(resume_record *mark);

#endif
