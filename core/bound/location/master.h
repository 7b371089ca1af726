/* The small LP over the variables and each group's gain, with the model's rows and a pool of cuts.
 */
#ifndef RATIOD_LOCATION_MASTER_H
#define RATIOD_LOCATION_MASTER_H

#include "bound/location/cut.h"
#include "lp/lp.h"

typedef struct {
    const concave_gains *k;
    lp *program;
    int columns;
    double *lower, *upper; /* the variables', and then the gains' */
    int slots, words;
    /* Two sets of sites, fixed closed and fixed open: in the box, and where each cut was made. */
    uint64_t *fixed, *assumed;
    int64_t *last_used, solves; /* by slot; 0 for an empty one */
    int *index;
    double *value;
} site_master;

/* Free its program whatever is returned. */
bool master_init(site_master *p, const concave_gains *k, arena *memory, interrupt stop);
/* Sets the variables' box, and drops the cuts that do not hold in it. */
void master_enter(site_master *p, const double *lower, const double *upper);
/* Adds the cutter's last cut, which is for that group and the present box. */
void master_add_cut(site_master *p, const site_cutter *cutter, int group);
/* Its objective leaves out the constant. */
const lp_solution *master_solve(site_master *p, double cutoff);

#endif
