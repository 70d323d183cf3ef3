/* The residual r = v - v_h between the collocation points, where v_h is the velocity that the
 * computed traction induces on the surface. It serves twice.
 *
 * The load on a mode w is corrected by int q^w . r, with that mode's own traction. What is left is
 * the product of the two tractions' errors in the energy norm, so the error is squared.
 *
 * That norm is estimated from r too: on a plane, a wave of number k in the velocity takes a
 * traction of at most 4 k times its height, so the energy is about int 4 k |r|^2. */
#ifndef HYBEM_STOKES_RESIDUAL_H
#define HYBEM_STOKES_RESIDUAL_H

#include "stokes/solution.h"

/* Errors are followed for the problem's motion, and for six modes together. */
enum { HYBEM_OF_MOTION, HYBEM_OF_MODES, HYBEM_GROUPS };

typedef struct {
    double energy[2];  /* that refining along xi, and along eta, would remove */
    double ends[2][2]; /* the shares of that in the first and in the last tenth of the direction */
} hybem_element_energy;

typedef struct {
    hybem_element_energy group[HYBEM_GROUPS];
    double area, length[2]; /* lengths are half-sides */
    /* Of the motion's residual: its greatest size and wavenumber, and a bound of its Legendre terms
     * of each degree, as far as the element's own. */
    double peak, wavenumber, terms[HYBEM_SIDE];
} hybem_element_residual;

typedef struct {
    hybem_mix modes[HYBEM_MODES]; /* in: the ones to follow */
    hybem_element_residual *elements;
    double motion_energy;
    double mode_energy; /* the norm of their 6 x 6 matrix of energy products */
    /* The error, in the energy norm, that escapes the correction because its integral is inexact.
     */
    double leak[HYBEM_GROUPS];
} hybem_residuals;

/* Corrects the solution's loads. `tolerance` is for the integrals. */
hybem_status hybem_residuals_find(hybem_residuals *residuals, hybem_solution *solution,
                                  double tolerance, hybem_stage stage, hybem_error *err);

#endif
