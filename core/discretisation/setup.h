/* The first stage of a step: the problem on one mesh. No later stage changes it. */
#ifndef HYBEM_DISCRETISATION_SETUP_H
#define HYBEM_DISCRETISATION_SETUP_H

#include "discretisation/mesh_plan.h"
#include "discretisation/projection.h"
#include "operators/sampling.h"

/* Starts zeroed. It points into itself, so it must not be moved. */
typedef struct {
    const hybem_model *model;
    const hybem_physics *physics;
    const hybem_mesh *mesh;
    const hybem_space *space; /* of q */
    size_t field_size;        /* its nodes times the components */
    hybem_discretisation discretisation;
    hybem_conditions conditions;

    /* By element. */
    int *regions;
    bool *neumann, *dirichlet;
    bool *has_dipoles;       /* its body's u is more than a motion */
    hybem_grading *gradings; /* on panels */
    /* By body: HYBEM_NEUMANN if q is given all over, HYBEM_FREE, or else HYBEM_DIRICHLET. */
    hybem_condition_kind *roles;
    bool any_neumann;
    /* No u is given in the container, so the mean motion of its surface is set to zero. */
    bool floating;
    bool congruent; /* some bodies share their near correction */

    /* On panels, if the conditions vary: the space of w, and what is given of both fields. */
    hybem_space plain;
    hybem_panel_data *data; /* by element */
    double *given_fluxes, *given_dipoles;

    /* A single problem has one right-hand side. A load matrix has one for each mode of each driven
     * body, and for a lone body one more for each further field of the basis. */
    int rhs_count;
} hybem_setup;

hybem_status hybem_setup_init(hybem_setup *setup, const hybem_model *model,
                              const hybem_mesh_plan *plan, double data_tolerance, hybem_error *err);
void hybem_setup_free(hybem_setup *setup);

/* The space of w. On splines only its mesh matters, since w is then a formula. */
static inline const hybem_space *hybem_dipole_space(const hybem_setup *setup)
{
    return setup->data ? &setup->plain : setup->space;
}

static inline int hybem_node_element(const hybem_setup *setup, size_t node)
{
    return setup->space->targets[node].hosts->element;
}

/* Whether w is taken from its formula, which is then smooth, wherever that is possible. */
static inline bool hybem_dipole_is_formula(const hybem_setup *setup, int element)
{
    return setup->has_dipoles[element] && !setup->neumann[element] &&
           (!setup->data || setup->data[element].smooth);
}

#endif
