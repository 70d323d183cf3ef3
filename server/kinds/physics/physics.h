/* A physics, as requests and results show it. Each has its files in this folder, and a line in
 * kinds/table.c. */
#ifndef SERVER_KINDS_PHYSICS_PHYSICS_H
#define SERVER_KINDS_PHYSICS_PHYSICS_H

#include "kinds/output/plottable.h"
#include "request/request.h"

typedef struct physics {
    const char *name;  /* physics.name in a request */
    const char *title; /* in a sentence */
    hybem_physics_name core;
    const field *solve_fields;

    /* Refuses a solve whose results are not finite numbers. */
    bool (*check_finite)(const hybem_solution *solution, const request *req, failure *why);
    /* Parts of a solve's result, or NULL when out of memory. kinds/solve.c adds a body's `regions`
     * and a probe's `point`. */
    json_t *(*describe_body)(const hybem_solution *solution, int body, const hybem_boundary *given);
    json_t *(*describe_region)(const hybem_solution *solution, int body, int region);
    json_t *(*describe_probe)(const hybem_solution *solution, int probe);
    /* Those that are known exactly, for any kind of job; perhaps none. */
    json_t *(*describe_true_errors)(const hybem_solution *solution);
    const char
        *neumann_name; /* of the Neumann datum, whose error `estimate` gives under this name */

    plottable plots; /* of a solve */
} physics;

extern const physics stokes_physics, laplace_physics;

#endif
