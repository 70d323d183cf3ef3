/* The solution on the surfaces: the flux q, and u = m + w with each body's motion m. */
#ifndef HYBEM_EQUATIONS_FIELDS_H
#define HYBEM_EQUATIONS_FIELDS_H

#include "discretisation/setup.h"

/* One body, for one right-hand side. */
typedef struct {
    double motion[HYBEM_MAX_MODES];  /* as shares of the modes */
    double push[HYBEM_MAX_MODES];    /* the loads from outside, if it is free */
    double loads[HYBEM_MAX_MOMENTS]; /* int q . f dS for each field f of the physics' basis */
} hybem_body_state;

/* All but the dipoles are by right-hand side. Starts zeroed. */
typedef struct {
    const hybem_setup *setup;
    hybem_linear_field *backgrounds; /* the ambient field, or the container's motion */
    hybem_body_state *states;
    double *fluxes;
    double *dipoles; /* on the setup's `plain` space, if it has one */
    /* By component of the surface, in an incompressible medium: the auxiliary field inside. It
     * should be zero, so that much times n is taken off the flux. */
    double *levels;
} hybem_fields;

/* With what is given, and zero for what is unknown. */
hybem_status hybem_fields_init(hybem_fields *fields, const hybem_setup *setup, hybem_error *err);
void hybem_fields_free(hybem_fields *fields);

static inline hybem_body_state *hybem_state_of(const hybem_fields *fields, int rhs, int body)
{
    return &fields->states[(size_t)rhs * fields->setup->mesh->body_count + body];
}

static inline vec3 hybem_background_at(const hybem_fields *fields, int rhs, vec3 x)
{
    return hybem_linear_at(&fields->backgrounds[rhs], x);
}

/* m, as a function of x. */
hybem_linear_field hybem_motion_of(const hybem_fields *fields, int rhs, int body);

/* These are at a point of the surface. */
vec3 hybem_flux_at(const hybem_fields *fields, int rhs, const hybem_host *point,
                   const hybem_frame *frame);
/* The w of the equations: its field on panels, and its formula on splines. */
vec3 hybem_dipole_field_at(const hybem_fields *fields, const hybem_host *point,
                           const hybem_frame *frame);
/* The w that is reported: its formula, where that is smooth. */
vec3 hybem_dipole_at(const hybem_fields *fields, const hybem_host *point, const hybem_frame *frame);
vec3 hybem_value_at(const hybem_fields *fields, const hybem_host *point, const hybem_frame *frame);
/* In the user's units. */
vec3 hybem_auxiliary_at(const hybem_fields *fields, const hybem_host *point,
                        const hybem_frame *frame);

#endif
