/* Solves that fail the test unless the result keeps every promise of the public header. */
#ifndef TESTS_SOLVING_H
#define TESTS_SOLVING_H

#include "expect.h"
#include "instances.h"

/* Gaps of 1e-6, on one thread, with a node limit so that a fault cannot hang the tests. */
ratiod_options test_options(void);

ratiod_result solve_checked(const ratiod_problem *problem, const ratiod_options *options);
/* Also fails unless the status is the one given. */
ratiod_result solve_expecting(const ratiod_problem *problem, const ratiod_options *options,
                              ratiod_status status);

/* Fails if the result's bound cuts off a value that some feasible point has. */
void expect_bound_allows(const ratiod_problem *problem, const ratiod_result *result, double value);
/* Each result's bound allows the other's point. */
void expect_consistent(const ratiod_problem *problem, const ratiod_result *a,
                       const ratiod_result *b);

/* A problem that no method finishes in a test's time. */
instance hard_instance(void);

#endif
