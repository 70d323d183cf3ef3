/* Conductors, int sigma / r dS = V, solved by the operators and solvers alone. The includer defines
 * MUST, which ends the program unless a call with `&err` succeeds. */
#ifndef TESTS_CORE_CONDUCTORS_H
#define TESTS_CORE_CONDUCTORS_H

#include "kernels/harmonic.h"
#include "samples.h"
#include "solvers/bordered.h"
#include "spaces/panels.h"

/* Of the unit cube, over 4 pi (Helsing and Perfekt 2013). */
#define CUBE_CAPACITANCE 0.66067815

/* The caller fills in the members up to `congruent`, and zeroes the rest. */
typedef struct {
    hybem_scheme scheme;
    hybem_solver solver;
    /* Panels are cut by this in both directions, and give Galerkin equations. NULL means splines.
     */
    const hybem_division *division;
    bool congruent; /* bodies share their near rows */

    hybem_scene scene;
    hybem_panels panels;
    hybem_discretisation discretisation;
    hybem_far far;
    hybem_sampling sampling;
    hybem_operator op;
    hybem_congruent families;
    hybem_combination sum;
    hybem_borders borders;
    hybem_bordered system;
    double *areas; /* int N dS of each node */
    int nodes;
} conductors;

static inline double *zeros(size_t count)
{
    double *values = calloc(count + 1, sizeof *values);
    if (!values)
        abort();
    return values;
}

static inline void conductors_discretise(conductors *c, const hybem_geometry *bodies, int count)
{
    MUST(hybem_scene_init(&c->scene, count, &err));
    for (int b = 0; b < count; b++)
        MUST(hybem_scene_add(&c->scene, &bodies[b], false, &err));
    if (!c->division) {
        MUST(hybem_discretisation_init_splines(&c->discretisation, &c->scene, &err));
        return;
    }
    for (int b = 0; b < count; b++)
        MUST(hybem_panels_add(&c->panels, &c->scene, b, 0, 0, &err));
    hybem_division *divisions = calloc(2 * (size_t)c->panels.pieces.count, sizeof *divisions);
    for (int k = 0; divisions && k < 2 * c->panels.pieces.count; k++)
        divisions[k] = *c->division;
    MUST(hybem_panels_refine(&c->panels, divisions, &err));
    free(divisions);
    MUST(hybem_discretisation_init_panels(&c->discretisation, &c->scene, &c->panels, &err));
}

static inline void conductors_find_areas(conductors *c)
{
    const hybem_space *space = &c->discretisation.space;
    static hybem_far_block block;
    c->areas = zeros((size_t)c->nodes);
    for (int e = 0; e < space->mesh->count; e++) {
        hybem_far_block_on(&block, &c->far, e);
        for (int k = 0; k < block.count[0] * block.count[1]; k++) {
            const size_t shape = space->shapes[e].first + k;
            for (int s = 0; s < block.order[0] * block.order[1]; s++)
                c->areas[space->nodes[shape]] +=
                    space->scales[shape] * block.weights[s] *
                    block.shapes[0][s % block.order[0]][k % block.count[0]] *
                    block.shapes[1][s / block.order[0]][k / block.count[0]];
        }
    }
}

static inline void conductors_init(conductors *c, const hybem_geometry *bodies, int count)
{
    const hybem_stage quiet = {0};
    conductors_discretise(c, bodies, count);
    const hybem_space *space = &c->discretisation.space;
    const hybem_kernel *kernel = &hybem_inverse_distance;
    c->nodes = space->count;
    MUST(hybem_far_init(&c->far, space, &c->scheme,
                        (hybem_integrand){kernel->power, .repeated = true, .shared = c->congruent},
                        quiet, &err));
    c->far.fast.always = c->solver.operator_kind == HYBEM_OPERATOR_FAST;
    if (c->far.fast.always || c->solver.operator_kind == HYBEM_OPERATOR_AUTO)
        c->far.fast.tolerance = 5 * c->solver.tolerance;
    if (c->division) {
        MUST(hybem_sampling_init(&c->sampling, space, HYBEM_SAMPLE_LEAN, NULL, &err));
        MUST(hybem_operator_init_galerkin(&c->op, &c->far, kernel, &c->sampling, quiet, &err));
    } else {
        MUST(hybem_operator_init(&c->op, &c->far, kernel, space->targets, c->nodes, quiet, &err));
    }
    c->sum = (hybem_combination){{{&c->op, 1}}, .count = 1};
    if (c->congruent) {
        MUST(hybem_congruent_init(&c->families, &c->op, true, &err));
        c->sum.congruent = &c->families;
    }
    conductors_find_areas(c);
    c->borders.components = 1;
    c->system = (hybem_bordered){&c->sum, &c->borders, c->solver, .memory = 4e9};
}

/* The charge with the potential 1 on all bodies, for a system without a border. */
static inline double conductors_capacitance(conductors *c)
{
    double *b = zeros(2 * (size_t)c->nodes), *x = b + c->nodes, charge = 0;
    for (int k = 0; k < c->nodes; k++)
        b[k] = 1;
    MUST(hybem_bordered_solve(&c->system, 1, b, x, 0, (hybem_stage){0}, &err));
    for (int k = 0; k < c->nodes; k++)
        charge += c->areas[k] * x[k];
    free(b);
    return charge;
}

static inline void conductors_free(conductors *c)
{
    free(c->areas);
    hybem_bordered_free(&c->system);
    hybem_borders_free(&c->borders);
    hybem_congruent_free(&c->families);
    hybem_operator_free(&c->op);
    hybem_sampling_free(&c->sampling);
    hybem_far_free(&c->far);
    hybem_discretisation_free(&c->discretisation);
    hybem_panels_free(&c->panels);
    hybem_scene_free(&c->scene);
}

#endif
