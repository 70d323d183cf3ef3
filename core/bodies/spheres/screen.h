/* A quick test that settles most rims of a sphere among many others. */
#ifndef HYBEM_BODIES_SPHERES_SCREEN_H
#define HYBEM_BODIES_SPHERES_SCREEN_H

#include "base/cpu.h"
#include "bodies/spheres/caps.h"

enum { HYBEM_SCREENED_RIMS = 16 };

typedef struct {
    /* Bit k is set if the rim of cap first + k is surely buried, for HYBEM_SCREENED_RIMS of them.
     */
    unsigned (*buried)(const hybem_caps *caps, int first);
} hybem_rim_screen;

HYBEM_SIMD_DECLARE(hybem_rim_screen, hybem_rim_screen);

#endif
