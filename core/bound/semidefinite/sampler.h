/* One thread's means of minimising a weighted sum of the outputs over a region's relaxation. */
#ifndef RATIOD_SEMIDEFINITE_SAMPLER_H
#define RATIOD_SEMIDEFINITE_SAMPLER_H

#include "bound/semidefinite/proof.h"
#include "bound/semidefinite/samples.h"

typedef struct {
    sample_store *store;
    moment_program program;
    admm solver;
    moment_solution solution;
    moment_proof proof;
    double *region; /* that the program has entered */
    bool is_empty, is_usable;
    spread *spreads;
    void *memo;
} sampler;

typedef struct {
    const double *weights;
    const sample *start; /* or null */
    bool sharpens_start;
    double accuracy;
    double enough; /* a level that needs no more accuracy */
    interrupt stop;
} sample_request;

bool sampler_init(sampler *s, const lifting *l, sample_store *store, interrupt stop, arena *memory);
/* False if the region is proven to have no feasible point. */
bool sampler_enter(sampler *s, const double *lower, const double *upper);
/* Adds a sample of that region to the store. False if it cannot. */
bool sampler_take(sampler *s, const sample_request *request);
/* After that: its mean if the side is 0, or else the mean moved that way along its widest spread.
 * False if there is no spread to speak of. */
bool sampler_point(const sampler *s, int side, double *x);

#endif
