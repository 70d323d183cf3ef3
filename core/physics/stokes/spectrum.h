/* A vector field's Legendre terms on one element, and what they say of the terms beyond its degree.
 * Norms are those of L2 on the master element, and a traction counts times the area element. */
#ifndef HYBEM_PHYSICS_STOKES_SPECTRUM_H
#define HYBEM_PHYSICS_STOKES_SPECTRUM_H

#include "spaces/space.h"

/* Rows: two tangents and the normal, at the element's middle. In a gap or a pipe, the pressure is
 * far greater than the shear, so the components along these axes are kept apart. */
mat3 hybem_panel_axes(const hybem_element *element);

/* A number for each direction of an element, and each of those axes. */
typedef struct {
    double at[2][3];
} hybem_directed;

static inline double hybem_directed_dot(const hybem_directed *a, const hybem_directed *b, int d)
{
    return v3_dot(v3_load(a->at[d]), v3_load(b->at[d]));
}

/* The coefficients of the orthonormal Legendre polynomials: at[degree in xi][degree in eta], along
 * the panel's axes. */
typedef struct {
    vec3 at[HYBEM_SIDE][HYBEM_SIDE];
} hybem_terms;

void hybem_terms_find(hybem_terms *terms, const hybem_space *space, int element,
                      const double *field);

/* The same for the first two degrees beyond the element's: at[direction][0 or 1][degree across]. */
typedef struct {
    vec3 at[2][2][HYBEM_SIDE];
} hybem_next_terms;

/* Squared norms by direction, axis and degree, added over any number of fields. Starts zeroed. */
typedef struct {
    double power[2][3][HYBEM_SIDE];
} hybem_spectrum;

/* The fields start `step` apart. */
void hybem_spectrum_add(hybem_spectrum *spectrum, const hybem_space *space, int element,
                        const double *fields, int count, size_t step);
/* The norm along each axis. */
vec3 hybem_spectrum_norm(const hybem_spectrum *spectrum);
/* The factor by which the terms fall with each degree, or 0 if they are too few to tell. */
double hybem_spectrum_decay(const hybem_spectrum *spectrum, int d, int degree);

#endif
