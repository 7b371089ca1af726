/* A solve's checkpoints: the one that it goes on from, and those that it gives out.
 *
 * A resumed solve repeats the course of the first from the same start, so that the same models come
 * back. Each main search then finds its own record by its model's fingerprint.
 */
#ifndef RATIOD_ARCHIVE_H
#define RATIOD_ARCHIVE_H

#include "search/checkpoint/words.h"
#include "search/monitor.h"

typedef struct archive archive;

/* Null if out of memory. */
archive *archive_open(monitor *watch);
/* If the solve was stopped between searches, it first gives out those that have finished. */
void archive_free(archive *a);

/* What the solve must use in place of the options' start. */
const double *archive_start(const archive *a);

/* ---- For any kind of checkpoint ---- */

/* Its first word, which tells the release and what it is about. */
uint64_t archive_stamp(uint64_t subject);
/* Appends the checksum, for which the list's limit holds a word back. False if that fails. */
bool archive_give_out(const ratiod_run *run, word_list *out);
/* A copy of the run's checkpoint, to be freed, with `in` at what follows the stamp. Null if it is
 * missing, damaged or has another stamp. */
uint64_t *archive_unseal(const ratiod_run *run, uint64_t stamp, word_reader *in);
/* The seconds between two, in a solve of that age, if each takes `cost`. */
double archive_pause(double age, double cost);

/* ---- For the search ---- */

/* Whether there is anything to read or to write. */
bool archive_is_in_use(const archive *a);
/* The best point of the earlier solve, in the stated variables, or null. */
const double *archive_earlier_point(const archive *a);
/* A key for the next main search, which has that fingerprint. */
uint64_t archive_next_key(archive *a, uint64_t fingerprint);
bool archive_find(const archive *a, uint64_t key, word_reader *record);
void archive_note_resumed(archive *a);

/* Whether it is time for a checkpoint of trees that hold that many bytes. */
bool archive_is_due(const archive *a, size_t bytes);
/* Starts a record, which one of the next two calls ends. Null if no checkpoints are wanted. */
word_list *archive_begin(archive *a, uint64_t key);
/* For a search that has finished: the record goes into every later checkpoint. */
void archive_keep(archive *a, bool is_news);
/* For one under way: a checkpoint is given out. */
void archive_deliver(archive *a, size_t bytes);

#endif
