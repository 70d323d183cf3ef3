/* The potentials of a solution's tractions and slips, with their images in the wall. */
#ifndef HYBEM_PHYSICS_STOKES_LAYERS_H
#define HYBEM_PHYSICS_STOKES_LAYERS_H

#include "operators/potential.h"
#include "physics/stokes/solution.h"

/* Starts zeroed. */
typedef struct {
    const hybem_solution *solution;
    hybem_far forces, slips;
} hybem_layers;

/* These fill in the power and the source of `use`. */
hybem_status hybem_force_layer_init(hybem_far *far, const hybem_solution *solution,
                                    const hybem_scheme *scheme, hybem_integrand use,
                                    hybem_stage stage, hybem_error *err);
hybem_status hybem_slip_layer_init(hybem_far *far, const hybem_solution *solution,
                                   const hybem_scheme *scheme, hybem_integrand use,
                                   hybem_stage stage, hybem_error *err);
/* Both, wherever they are needed, with the scheme auto. */
hybem_status hybem_layers_init(hybem_layers *layers, const hybem_solution *solution,
                               double tolerance, hybem_error *err);
/* See hybem_far. */
void hybem_layers_speed_up(hybem_layers *layers, double tolerance, bool always);
void hybem_layers_free(hybem_layers *layers);

/* Adds a multiple of a potential and of its image to the output. Takes any number of sets. */
hybem_status hybem_layer_add(const hybem_far *far, hybem_potential potential, double factor,
                             hybem_stage stage, hybem_error *err);
/* Adds the first sets of -int G q + pv int (T n) w, or of int P . q + int w . Pi n, over 8 pi. A
 * layer that was not made is left out. */
hybem_status hybem_layers_add(const hybem_layers *layers, bool pressure, int rhs_count,
                              const hybem_target *targets, int count, double *out,
                              hybem_stage stage, hybem_error *err);
/* The slip where hybem_slip_is_formula, and zero elsewhere. The user is the solution. */
void hybem_given_slip(const void *user, int element, vec3 x, vec3 normal, double *values);

#endif
