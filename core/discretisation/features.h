/* Where the given values and fluxes vary too quickly for a coarse rule to notice. A grid
 * finer than HYBEM_LEAST_FEATURE is laid over each body that has formulas, once, and the places
 * where its high differences do not vanish are marked. */
#ifndef HYBEM_DISCRETISATION_FEATURES_H
#define HYBEM_DISCRETISATION_FEATURES_H

#include "problem/conditions.h"

/* The step of that grid, over the body's size. It meets every disc of this diameter. */
#define HYBEM_FINE_STEP (HYBEM_LEAST_FEATURE / 1.42)
/* The step that is enough away from the marks. */
#define HYBEM_COARSE_STEP 0.025

/* Starts zeroed. */
typedef struct {
    hybem_tree marks;
    /* By body: the mean size of its given values, and of its given fluxes. */
    double (*magnitudes)[2];
} hybem_features;

/* `regions` is by element. What changes the data by less than `tolerance` gets no mark. */
hybem_status hybem_features_find(hybem_features *features, const hybem_conditions *conditions,
                                 const hybem_mesh *mesh, const int *regions, double tolerance,
                                 hybem_error *err);
void hybem_features_free(hybem_features *features);

#endif
