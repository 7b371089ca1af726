/* What a glance at a text tells of whether it is an LP file. */
#ifndef API_LP_SHAPE_H
#define API_LP_SHAPE_H

#include "base/span.h"

/* All false unless it starts with minimize, maximize or "subject to". */
typedef struct {
    bool labelled;   /* the objective is */
    bool ended;      /* by End */
    bool has_bounds; /* as a section */
    bool commented;  /* after a backslash, which a text model cannot hold */
} lp_shape;

lp_shape lp_shape_of(span text);

static inline bool lp_shape_is_likely(lp_shape shape) {
    return shape.labelled || shape.ended || shape.has_bounds || shape.commented;
}

#endif
