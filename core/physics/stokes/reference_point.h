/* Loads, motions and matrices refer to a geometry's center, which is its file's origin by default.
 */
#ifndef HYBEM_PHYSICS_STOKES_REFERENCE_POINT_H
#define HYBEM_PHYSICS_STOKES_REFERENCE_POINT_H

#include "results/solution.h"

/* Warns if a file's origin serves as that point and lies far from its body's centroid. A point that
 * the problem names was meant, and gets no warning. False when out of memory. */
bool hybem_warn_of_far_origins(hybem_solution *solution);

#endif
