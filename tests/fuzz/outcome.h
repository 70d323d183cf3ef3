/* What the service's own geometry readers must give: a sound surface, or a reason. */
#ifndef TESTS_FUZZ_OUTCOME_H
#define TESTS_FUZZ_OUTCOME_H

#include "base/failure.h"
#include "surface.h"

/* Destroys the surface. */
static inline void check_outcome(hybem_surface *surface, const failure *why)
{
    if (surface)
        check_surface(surface);
    else
        REQUIRE(why->status == 422 && why->detail[0]);
    hybem_surface_destroy(surface);
}

#endif
