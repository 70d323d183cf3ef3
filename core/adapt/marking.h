/* Which elements hold the errors, and by how much each must do better. */
#ifndef HYBEM_ADAPT_MARKING_H
#define HYBEM_ADAPT_MARKING_H

#include "adapt/estimate.h"

/* Below this decay the fields are taken to be singular on the panel, or close to it. */
#define HYBEM_SMOOTH_DECAY 1.75

/* One element in one direction. */
typedef struct {
    double reduction; /* the factor by which its share of an error must fall, if that is above 1 */
    /* The factor by which the Legendre terms fall with each degree: the geometric mean of the
     * solution's and the adjoint's, since the error is the product of the two. */
    double decay;
    bool smooth;    /* the solution's own terms fall quickly */
    double ends[2]; /* as in hybem_element_residual */
} hybem_mark;

/* Fills two marks for each element, so that each group's error falls to `aim` or below. No group
 * is asked to fall to less than `boldest` of what it is. Congruent bodies get the marks of the
 * worst. */
hybem_status hybem_mark_elements(const hybem_estimate *estimate, const hybem_solved_step *step,
                                 const hybem_scene *scene, double aim, double boldest,
                                 hybem_mark *marks, hybem_error *err);

#endif
