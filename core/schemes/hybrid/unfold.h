/* Where a point lies in the coordinates of a near element, with the elements between them laid
 * out as a regular plane grid. */
#ifndef HYBEM_SCHEMES_HYBRID_UNFOLD_H
#define HYBEM_SCHEMES_HYBRID_UNFOLD_H

#include "mesh/mesh.h"

/* False where there is no such grid: at a pole, or where two ways give different answers. */
bool hybem_unfold(const hybem_mesh *mesh, const hybem_target *target, const hybem_ints *ring,
                  int element, double at[2]);

#endif
