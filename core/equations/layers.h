/* The single layer of the fluxes and the double layer of the dipoles, with their images in the
 * wall. */
#ifndef HYBEM_EQUATIONS_LAYERS_H
#define HYBEM_EQUATIONS_LAYERS_H

#include "equations/fields.h"
#include "operators/potential.h"

/* A layer that has no density is not made. Starts zeroed. */
typedef struct {
    const hybem_setup *setup;
    hybem_far fluxes, dipoles;
} hybem_layers;

/* On which elements each layer is taken: wherever it has a density, where that is unknown, or where
 * it may be given. The unknown ones may be meant for a matrix, which is applied many times. */
typedef enum {
    HYBEM_WHOLE_LAYERS,
    HYBEM_UNKNOWN_LAYERS,
    HYBEM_MATRIX_LAYERS,
    HYBEM_GIVEN_LAYERS
} hybem_layer_choice;

hybem_status hybem_layers_init(hybem_layers *layers, const hybem_setup *setup,
                               hybem_layer_choice choice, const hybem_scheme *scheme,
                               hybem_stage stage, hybem_error *err);
/* With the scheme auto, and with fast sums where they pay. */
hybem_status hybem_layers_init_accurate(hybem_layers *layers, const hybem_setup *setup,
                                        hybem_layer_choice choice, double tolerance,
                                        hybem_error *err);
/* Lets the far sums be fast ones, if the kind of operator allows it. */
void hybem_layers_speed_up(hybem_layers *layers, hybem_operator_kind kind, double tolerance);
void hybem_layers_free(hybem_layers *layers);

/* One integral of a field's formula in problem/physics.h, without the factor 1 / kappa. */
typedef struct {
    const hybem_far *far;
    const hybem_kernel *kernel;
    double sign;
} hybem_layer_term;

enum { HYBEM_MOST_LAYER_TERMS = 4 };

/* Lists the single layer, its image, the double layer and its image, as far as there are any. */
int hybem_layer_terms(const hybem_layers *layers, hybem_field_kind kind,
                      hybem_layer_term terms[HYBEM_MOST_LAYER_TERMS]);

/* Adds a multiple of a potential and of its image to the output, for any number of densities. */
hybem_status hybem_layer_add(const hybem_far *far, hybem_potential potential, double factor,
                             hybem_stage stage, hybem_error *err);
/* Adds the field that the layers induce, for the first right-hand sides. */
hybem_status hybem_layers_add(const hybem_layers *layers, const hybem_fields *fields,
                              hybem_field_kind kind, int rhs_count, const hybem_target *targets,
                              int count, double *out, hybem_stage stage, hybem_error *err);
/* w where hybem_dipole_is_formula, and zero elsewhere. The user is the setup. */
void hybem_dipole_formula(const void *user, int element, vec3 x, vec3 normal, double *values);

#endif
