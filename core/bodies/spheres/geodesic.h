/* Polyhedra that stand for the unit sphere. One with sides t lies within about t^2 of it, and about
 * each node as much above as below, which cancels the error of first order. A wall with ripples of
 * height a and wave number k still acts as a smooth one that is k a^2 farther out. So a polyhedron
 * of the sphere's volume acts as a sphere of radius 1 + c t^3, and is shrunk by that factor. */
#ifndef HYBEM_BODIES_SPHERES_GEODESIC_H
#define HYBEM_BODIES_SPHERES_GEODESIC_H

#include "nurbs/facets.h"

/* An icosahedron whose edges are each cut in `frequency` parts; for frequency 0, an octahedron.
 * Adds to empty facets. False when out of memory. */
bool hybem_geodesic_sphere(int frequency, hybem_facets *facets);

static inline double hybem_geodesic_faces(int frequency)
{
    return frequency == 0 ? 8 : 20.0 * frequency * frequency;
}

/* The side of an equilateral triangle with a face's share of the sphere's area. */
static inline double hybem_geodesic_side(int frequency)
{
    return sqrt(16 * HYBEM_PI / sqrt(3) / hybem_geodesic_faces(frequency));
}

#endif
