/* The reported numbers that a tolerance refers to, each with the scale that its error is set
 * against. docs/accuracy.md lists the scales. */
#ifndef HYBEM_ADAPT_OUTPUTS_H
#define HYBEM_ADAPT_OUTPUTS_H

#include "results/solution.h"

/* An output may be zero, so its scale is at least this share of what the magnitude U around its
 * body would cause: of U itself, or of the load on a sphere of the body's size. */
#define HYBEM_LEAST_SHARE 0.1
/* A flux that is given all over may mostly cancel in the loads. They are then plain integrals, so
 * their least scale is smaller by this factor. */
#define HYBEM_GIVEN_LOADS_SHARE 1e-3

enum { HYBEM_MOST_OUTPUT_COMPONENTS = 5 };

/* A number that is linear in the solution on one body or region. The fields are of the arm:
 *
 *   int q . flux + int w . (dipole + normal n) + motion . (a free body's shares of the modes) */
typedef struct {
    hybem_linear_field flux, dipole;
    mat3 normal;
    double motion[HYBEM_MAX_MODES];
} hybem_functional;

typedef struct hybem_output hybem_output;

/* The sum of an output's components, each times its factor. */
typedef hybem_functional hybem_output_form(const hybem_solution *solution,
                                           const hybem_output *output, const double *factors);

struct hybem_output {
    int owner;  /* its body, or its probe */
    int region; /* or HYBEM_NO_REGION for the whole body */
    /* Its adjoint problems. It has none if it is an integral of what is given; its error is then
     * `data_factor` times that of the integral of the data. */
    int components;
    hybem_output_form *form; /* NULL for a probe */
    double scale, data_factor;
    /* In the solution's results. */
    const double *value;
    int length;
    double *error;
    hybem_field_kind field; /* of a probe */
};

/* The bodies' outputs, then the probes'. Starts zeroed. */
typedef struct hybem_outputs {
    hybem_output *items;
    int count, first_of_probes;
    size_t capacity;
    bool out_of_memory;
    /* While a physics lists a body's outputs: the size of u that the other bodies cause there, and
     * U, the greatest of that, the background and |w|. */
    double others, magnitude;
} hybem_outputs;

/* Lists them anew, from the solution's results. The physics sets the errors of its other results to
 * zero. */
hybem_status hybem_outputs_list(hybem_outputs *outputs, hybem_solution *solution, hybem_error *err);
void hybem_outputs_add(hybem_outputs *outputs, hybem_output output);
/* The error of an output with no components. */
double hybem_output_data_error(const hybem_setup *setup, const hybem_output *output);
/* The greatest difference between two solutions of a problem, over the first one's scales. */
double hybem_outputs_distance(const hybem_outputs *a, const hybem_outputs *b);

/* Without overflow. */
double hybem_norm(const double *values, int length);

#endif
