/* MPS, free or fixed, with the quadratic sections QUADOBJ, QMATRIX, QSECTION and QCMATRIX. */
#ifndef API_MPS_READ_H
#define API_MPS_READ_H

#include "draft/draft.h"

void read_mps(draft *d);

#endif
