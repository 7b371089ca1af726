/* Bounding one node by semidefinite programs. */
#ifndef RATIOD_SEMIDEFINITE_VISIT_H
#define RATIOD_SEMIDEFINITE_VISIT_H

#include "bound/semidefinite/workspace.h"

node_verdict semidefinite_visit(void *workspace, node_visit *visit);

#endif
