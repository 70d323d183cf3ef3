/* The energy of a residual on one element, and the direction and the end that hold it. */
#ifndef HYBEM_STOKES_ENERGY_H
#define HYBEM_STOKES_ENERGY_H

#include "stokes/residual.h"

enum { HYBEM_MOST_POINTS = HYBEM_MOST_SAMPLES * HYBEM_MOST_SAMPLES };

/* An element's sample points, xi fastest. */
typedef struct {
    hybem_sample_grade grade;
    hybem_sample_rule rule[2];
    double legendre[2][HYBEM_MOST_SAMPLES][HYBEM_SIDE];
    int degree[2], count;
    hybem_frame frames[HYBEM_MOST_POINTS];
    double areas[HYBEM_MOST_POINTS];
    /* For each part: the roots of the energy per r^2, along the surface and across it. */
    double roots[3][HYBEM_MOST_POINTS][2];
    /* The part of r beyond the element's degree in xi; the part of the rest beyond it in eta; what
     * is left, which collocation and quadrature cause. */
    vec3 parts[3][HYBEM_MOST_POINTS];
} hybem_meter;

/* Also sets the element's area and lengths. */
void hybem_meter_init(hybem_meter *meter, const hybem_sampling *sampling, int element,
                      hybem_element_residual *out);
/* Sets the peak and the terms. */
void hybem_meter_describe(const hybem_meter *meter, const vec3 *r, hybem_element_residual *out);
/* Adds the energy of r. `roots` gets 3 * count vectors whose squares add up to it. */
void hybem_meter_add(hybem_meter *meter, const vec3 *r, hybem_element_energy *sum, vec3 *roots);
/* After the last: turns the ends into shares, and finds the leak of a correction, which may be
 * solved for by collocation. */
void hybem_meter_finish(const hybem_meter *meter, bool collocated, hybem_element_energy *sum);

#endif
