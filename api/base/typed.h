/* A number's digits as the ball that they mean. */
#ifndef API_TYPED_H
#define API_TYPED_H

#include "ball.h"
#include "base/span.h"

/* The unsigned decimal that number_scan read as `nearest`. */
ball ball_of_digits(span digits, double nearest);

#endif
