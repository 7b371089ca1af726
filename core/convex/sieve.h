/* Minimising over a convex form with most of its dense variables held at zero. */
#ifndef RATIOD_CONVEX_SIEVE_H
#define RATIOD_CONVEX_SIEVE_H

#include "convex/minimise.h"

typedef struct {
    arena memory;
    certificate *proofs;
    convex_limits limits;
    convex_solver solver; /* at the last point */
    bool is_open;
    int count, *candidates; /* the variables that may be held */
    unsigned char *is_free; /* by candidate; the caller may set them between solves */
    double *lower, *upper;  /* the box of `solver` */
    struct offer *offers;
    int64_t entries, earlier_work;
} sieve;

/* Free it whatever is returned. */
bool sieve_init(sieve *s, certificate *proofs, convex_limits limits);
void sieve_free(sieve *s);
/* Arithmetic so far, in the units of lp_work. */
int64_t sieve_work(const sieve *s);

/* Opens `solver` on a part of the box, which may be null. False if that fails. */
bool sieve_open(sieve *s, const double *lower, const double *upper);
/* The bound holds over the whole box, which must last as long as `solver` is used. */
convex_answer sieve_minimise(sieve *s, const convex_aim *aim, const double *lower,
                             const double *upper);

#endif
