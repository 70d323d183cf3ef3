/* How finely a union of spheres is tessellated, and the error that this leaves. */
#ifndef HYBEM_BODIES_SPHERES_FINENESS_H
#define HYBEM_BODIES_SPHERES_FINENESS_H

#include "bodies/spheres/measures.h"
#include "bodies/spheres/tessellation.h"

/* What the choice needs to know of the spheres that are kept. */
typedef struct {
    double count;
    double exposure;    /* their exposed solid angles over 4 pi */
    double radius;      /* the mean, by exposed area */
    double sensitivity; /* the most that d ln(load) / d ln(radius) / 3 is expected to be */
} hybem_union_profile;

hybem_union_profile hybem_union_profile_of(const hybem_sphere_set *set,
                                           const hybem_union_measures *measures, const bool *kept);
/* The coarsest whose error is below `error`, or else the finest that has not too many faces. */
hybem_fineness hybem_fineness_for(const hybem_union_profile *profile, double error);
/* Relative, of the load matrix, far from other surfaces. */
double hybem_fineness_error(const hybem_union_profile *profile, hybem_fineness fineness);

#endif
