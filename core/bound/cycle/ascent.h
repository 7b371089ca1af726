/* The relaxation of one box over a pool of cycles, and the raising of its multipliers. */
#ifndef RATIOD_CYCLE_ASCENT_H
#define RATIOD_CYCLE_ASCENT_H

#include "bound/cycle/pool.h"
#include "bound/cycle/products.h"

typedef struct {
    int edge;
    float pull; /* how the edge's place follows the row's multiplier */
    double value;
} row_entry;

/* The sum of its entries' value * y is at most its side. */
typedef struct {
    int first_entry, end_entry;
    double side, step;
    double *multiplier;
} edge_row;

typedef struct {
    const product_graph *g;
    cycle_pool pool;
    double *row_multipliers; /* for each side of the model's rows */

    /* In the box, x = centre + radius * y on the spokes, and another edge's y is the product of its
     * spokes'. The objective is constant + cost.y + the sum over spokes of curve * y^2. */
    double *centre, *radius, *curve, *cost, constant;
    bool *at_top; /* for a fixed variable, whose y is taken to be 1 or else -1 */

    int row_count;
    edge_row *rows;
    row_entry *entries;
    double stride;   /* how far a unit of cost moves y in one step */
    double *y;       /* the last step's result, from which the next one starts */
    double *place;   /* where the next step would end if y had no bounds */
    double *reduced; /* the costs with the rows' multipliers, as of the last bound */
    int64_t work;
} ascent;

bool ascent_init(ascent *a, const product_graph *g, arena *memory);
void ascent_enter(ascent *a, const double *lower, const double *upper);
/* Must follow a change of the box or of the pool. */
void ascent_load_rows(ascent *a);
void ascent_run(ascent *a, int steps);
/* Proven for the box, and so is that plus 2 |reduced[j]| where a spoke without a curve has its y at
 * the end with the sign of reduced[j]. */
double ascent_bound(ascent *a);

#endif
