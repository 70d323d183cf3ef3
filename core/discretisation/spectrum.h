/* A field's Legendre terms on one element, and what they say of the terms beyond its degree.
 * Norms are those of L2 on the master element, and a flux counts times the area element. */
#ifndef HYBEM_DISCRETISATION_SPECTRUM_H
#define HYBEM_DISCRETISATION_SPECTRUM_H

#include "spaces/space.h"

/* For a vector field, the rows are two tangents and the normal at the element's middle. In a gap or
 * a pipe the normal flux is far greater than the rest, so the components along these axes are kept
 * apart. For any other field this is the identity. */
mat3 hybem_panel_axes(const hybem_element *element, int components);

/* A field is `components` arrays of `count` numbers. These read, and add to, its entry k. */
static inline vec3 hybem_field_get(const double *field, int components, size_t count, size_t k)
{
    return v3(field[k], components > 1 ? field[count + k] : 0,
              components > 2 ? field[2 * count + k] : 0);
}

/* Writes the components side by side. */
static inline void hybem_field_put(double *values, int components, vec3 value)
{
    for (int c = 0; c < 3; c++)
        if (c < components)
            values[c] = value.at[c];
}

static inline void hybem_field_add(double *field, int components, size_t count, size_t k,
                                   vec3 value)
{
    for (int c = 0; c < min_int(components, 3); c++)
        field[c * count + k] += value.at[c];
}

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
                      const double *field, int components);

/* The same for the first two degrees beyond the element's: at[direction][0 or 1][degree across]. */
typedef struct {
    vec3 at[2][2][HYBEM_SIDE];
} hybem_next_terms;

/* Squared norms by direction, axis and degree, added over any number of fields. Starts zeroed. */
typedef struct {
    double power[2][3][HYBEM_SIDE];
} hybem_spectrum;

/* For `count` fields, one after the other. */
void hybem_spectrum_add(hybem_spectrum *spectrum, const hybem_space *space, int element,
                        const double *fields, int components, int count);
/* The norm along each axis. */
vec3 hybem_spectrum_norm(const hybem_spectrum *spectrum);
/* The factor by which the terms fall with each degree, or 0 if they are too few to tell. */
double hybem_spectrum_decay(const hybem_spectrum *spectrum, int d, int degree);

#endif
