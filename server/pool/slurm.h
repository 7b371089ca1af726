/* What srun does not say, asked of the commands that come with it. If the launcher has no srun, or
 * Slurm does not answer, each of these is false. */
#ifndef SERVER_POOL_SLURM_H
#define SERVER_POOL_SLURM_H

#include "pool/process.h"

/* Of the allocation that a worker named in its greeting. */
bool slurm_is_suspended(const word_list *launcher, const json_t *greeting);
bool slurm_was_preempted(const word_list *launcher, const json_t *greeting);

/* Gives back whatever is still held for one of our jobs. It goes by the name we gave, and so never
 * touches an allocation that the daemon itself runs in. */
bool slurm_release(const word_list *launcher, const char *job_id);

/* From the wait status and last words of an srun that got no node: whether Slurm could take no
 * request just then, as opposed to refusing this one. */
bool slurm_is_out_of_reach(int status, const char *said);

#endif
