/* The residual r = v - v_h between the nodes, where v_h is the velocity that the computed fields
 * induce on the surface. It serves twice.
 *
 * Its means at the nodes correct the solution. The error that is left in a load is the product of
 * two tractions' errors in the energy norm: the problem's, and that of the load's own mode.
 *
 * That norm is estimated from r too: on a plane, a wave of number k in the velocity takes a
 * traction of at most 4 k times its height, so the energy is about int 4 k |r|^2. */
#ifndef HYBEM_STOKES_RESIDUAL_H
#define HYBEM_STOKES_RESIDUAL_H

#include "operators/sampling.h"
#include "stokes/layers.h"

/* Errors are followed for the problem, and for the trials or the modes together. */
enum { HYBEM_OF_PROBLEM, HYBEM_OF_MODES, HYBEM_GROUPS };

typedef struct {
    double energy[2];  /* that refining along xi, and along eta, would remove */
    double ends[2][2]; /* the shares of that in the first and in the last tenth of the direction */
    double leak2;      /* the energy that escapes the correction because its integral is inexact */
} hybem_element_energy;

typedef struct {
    hybem_element_energy group[HYBEM_GROUPS];
    double area, length[2]; /* lengths are half-sides */
    /* Of the problem's residual: its greatest size and wavenumber, and a bound of its Legendre
     * terms of each degree, as far as the element's own. */
    double peak, wavenumber, terms[HYBEM_SIDE];
    double speed; /* the greatest slip */
    double lost;  /* the force of the given data that the element's field misses */
    bool split;   /* it lies in more than one region */
} hybem_element_residual;

/* Starts zeroed. */
typedef struct {
    hybem_element_residual *elements;
    double *tested;     /* int N r dS for each set, as fields; then int N dS */
    double mode_energy; /* a resistance's: the norm of its orthonormal mixes' energy products */
} hybem_residuals;

/* `collocated` says that the correction will be solved for by collocation. */
hybem_status hybem_residuals_find(hybem_residuals *residuals, const hybem_layers *layers,
                                  hybem_sample_grade grade, bool collocated, hybem_stage stage,
                                  hybem_error *err);
void hybem_residuals_free(hybem_residuals *residuals);

#endif
