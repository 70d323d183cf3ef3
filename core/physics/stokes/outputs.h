/* The reported numbers that a tolerance refers to, each with the scale that its error is set
 * against. docs/accuracy.md lists the scales. */
#ifndef HYBEM_PHYSICS_STOKES_OUTPUTS_H
#define HYBEM_PHYSICS_STOKES_OUTPUTS_H

#include "physics/stokes/solution.h"

typedef enum {
    HYBEM_FORCE,
    HYBEM_TORQUE,
    HYBEM_VELOCITY,
    HYBEM_ANGULAR_VELOCITY,
    HYBEM_STRESSLET_OF_BODY,
    HYBEM_FLUX,
    HYBEM_PROBE_VELOCITY,
    HYBEM_PROBE_PRESSURE
} hybem_output_kind;

typedef struct {
    hybem_output_kind kind;
    int owner;      /* its body, or its probe */
    int region;     /* or HYBEM_NO_REGION for the whole body */
    int components; /* its adjoint problems; none if it is an integral of what is given */
    double scale;
    /* In the solution's results. */
    const double *value;
    double *error;
} hybem_output;

/* The bodies' outputs, then the probes'. Starts zeroed. */
typedef struct {
    hybem_output *items;
    int count, first_of_probes;
    size_t capacity;
} hybem_outputs;

/* Lists them anew, from the solution's results. Sets the errors of all other results to zero. */
hybem_status hybem_outputs_list(hybem_outputs *outputs, const hybem_solution *solution,
                                hybem_error *err);
/* The error of an output with no components. */
double hybem_output_data_error(const hybem_solution *solution, const hybem_output *output);
/* The container's loads follow from the other bodies', and so do their errors. */
void hybem_outputs_bound_container(const hybem_solution *solution);
/* The greatest difference between two solutions of a problem, over the first one's scales. */
double hybem_outputs_distance(const hybem_outputs *a, const hybem_outputs *b);

#endif
