/* Operations on long dense vectors. */
#ifndef RATIOD_VECTOR_H
#define RATIOD_VECTOR_H

double vector_dot(int count, const double *a, const double *b);
/* target += factor * source. */
void vector_add(int count, double factor, const double *source, double *target);

#endif
