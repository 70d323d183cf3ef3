/* Spheres that only border on closed cavities, which the medium cannot reach. */
#ifndef HYBEM_BODIES_SPHERES_SEALED_H
#define HYBEM_BODIES_SPHERES_SEALED_H

#include "bodies/spheres/caps.h"

/* Clears `kept` for those spheres. A channel that is narrower than about `spacing` counts as
 * closed. If a grid of that spacing would cost more than it saves, all stay. False when out of
 * memory. */
bool hybem_drop_sealed_spheres(const hybem_sphere_set *set, double spacing, bool *kept);

#endif
