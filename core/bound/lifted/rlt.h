/* Rows multiplied by variables (the reformulation-linearisation technique). */
#ifndef RATIOD_RLT_H
#define RATIOD_RLT_H

#include "graph/builder.h"

/* Adds those whose products nearly all have columns already. They tie the products together, where
 * McCormick's planes see each one alone. */
void add_row_products(builder *b);

#endif
