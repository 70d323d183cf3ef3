/* Which elements hold the errors, and by how much each must do better. */
#ifndef HYBEM_PHYSICS_STOKES_MARKING_H
#define HYBEM_PHYSICS_STOKES_MARKING_H

#include "physics/stokes/estimate.h"

/* One element in one direction. */
typedef struct {
    double excess; /* the factor by which its share of an error must fall, if that is above 1 */
    /* The factor by which the Legendre terms fall with each degree: the geometric mean of the
     * solution's and the adjoint's, since the error is the product of the two. */
    double decay;
    bool smooth;    /* the solution's own terms fall quickly */
    double ends[2]; /* as in hybem_element_residual */
} hybem_mark;

/* Fills two marks for each element, so that each group's error falls to `aim` or below. No group
 * is asked to fall to less than `boldest` of what it is. Twins get the marks of the worst. */
hybem_status hybem_mark_elements(const hybem_estimate *estimate, const hybem_evidence *evidence,
                                 const hybem_scene *scene, double aim, double boldest,
                                 hybem_mark *marks, hybem_error *err);

#endif
