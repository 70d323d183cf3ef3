#ifndef HYBEM_PHYSICS_STOKES_SOLUTION_H
#define HYBEM_PHYSICS_STOKES_SOLUTION_H

#include "base/work.h"
#include "operators/sampling.h"
#include "physics/stokes/layout.h"

/* A body's rigid modes are the three unit translations, and the three rotations about its middle at
 * the rate 1/size. Five orthonormal strains at that rate follow. The load on a mode w is int q . w,
 * so the first six are (F, L/size) / eta. */
enum { HYBEM_MODES = 6, HYBEM_STRAINS = 5, HYBEM_MOMENTS = HYBEM_MODES + HYBEM_STRAINS };

extern const mat3 hybem_strains[HYBEM_STRAINS];

/* One body in one set. */
typedef struct {
    double push[HYBEM_MODES];   /* the loads from outside, if its motion is not given */
    double motion[HYBEM_MODES]; /* as shares of the modes */
    double loads[HYBEM_MOMENTS];
} hybem_state;

typedef enum {
    HYBEM_DRIVEN, /* its velocity is given, at least somewhere */
    HYBEM_FREE,
    HYBEM_LOADED /* its traction is given everywhere */
} hybem_body_role;

/* What a body has besides its hybem_body_result. */
typedef struct {
    hybem_region_result *regions;
    double slip;        /* the greatest */
    double gross_force; /* int |t| dS, if it has regions */
    /* int w_i . w_j dS of its modes, if its motion is not given. */
    double gram[HYBEM_MODES][HYBEM_MODES];
} hybem_body_totals;

/* The result on one mesh. */
struct hybem_solution {
    hybem_discretisation discretisation;
    hybem_conditions conditions;
    bool resistance;
    hybem_exact exact;

    int *regions;    /* by element */
    bool *neumann;   /* by element: the traction is given */
    bool *dirichlet; /* by element: the velocity is given */
    bool *slipping;  /* by element: its body's velocity is not only rigid */
    hybem_body_role *roles;
    bool any_neumann;
    bool floating; /* nothing in the container has a given velocity, so its mean motion is set to 0
                    */
    hybem_space plain;       /* of the slips, on panels */
    hybem_panel_data *data;  /* by element, if there is `plain` */
    hybem_grading *gradings; /* by element, on panels */

    /* The right-hand sides. A flow has one. A resistance has the modes of the bodies that are no
     * containers, and for a lone body its strains. */
    int rhs_count;
    hybem_stream *streams; /* the ambient flow of each */
    hybem_state *states;
    double *tractions; /* the field q = t / eta of each */
    double *slips;     /* the field w, if there is `plain` */
    /* By set and component, for the sets that are drawn: the pressure inside. It should be zero, so
     * that much times n is taken off the traction. */
    double *levels;
    double near_entries; /* pairs of nodes in the near correction */
    /* How far the integrated double layer of a rigid motion is from its exact value, relative to
     * the greatest speed: a free measure of the quadrature error. */
    double identity_error;

    hybem_body_result *results;
    hybem_body_totals *totals;
    double *matrices; /* the resistance, then the mobility */
    double peak_speed, peak_traction;
    double picture_tolerance; /* for the integrals of a grid */
    hybem_probe *probes;
    int probe_count;
    hybem_solution_summary summary;
    hybem_notes warnings;
};

static inline hybem_state *hybem_state_of(const hybem_solution *solution, int rhs, int part)
{
    return &solution->states[(size_t)rhs * solution->conditions.count + part];
}

static inline double *hybem_field_of(const hybem_solution *solution, double *fields, int rhs)
{
    return fields + 3 * (size_t)rhs * solution->discretisation.space.count;
}

/* The bodies of a resistance, and which part each is. */
static inline int hybem_mover_count(const hybem_solution *solution)
{
    return solution->conditions.count - (solution->conditions.container >= 0);
}

static inline int hybem_mover(const hybem_solution *solution, int index)
{
    return index + (solution->conditions.container >= 0 && index >= solution->conditions.container);
}

/* Makes the mesh and the sets, and fills the fields where they are given. On failure too, *out is
 * the caller's. */
hybem_status hybem_solution_create(const hybem_problem *problem, const hybem_layout *layout,
                                   double data_tolerance, hybem_solution **out, hybem_error *err);

/* Shares of the six modes, as a velocity. */
vec3 hybem_mode_at(const hybem_body *body, const double shares[HYBEM_MODES], vec3 x);
/* The ambient flow, or the motion of the container. */
vec3 hybem_background_at(const hybem_solution *solution, int rhs, vec3 x);
/* These are at a point of the surface. */
vec3 hybem_traction_at(const hybem_solution *solution, int rhs, const hybem_host *point,
                       const hybem_frame *frame);
/* The slip that the equations have: its field on panels, and its formula on splines. */
vec3 hybem_slip_field_at(const hybem_solution *solution, const hybem_host *point,
                         const hybem_frame *frame);
/* The slip that is reported: its formula, where that is smooth. */
vec3 hybem_slip_at(const hybem_solution *solution, const hybem_host *point,
                   const hybem_frame *frame);
vec3 hybem_velocity_at(const hybem_solution *solution, const hybem_host *point,
                       const hybem_frame *frame);

static inline bool hybem_slip_is_formula(const hybem_solution *solution, int element)
{
    return solution->slipping[element] && !solution->neumann[element] &&
           (!solution->data || solution->data[element].smooth);
}

#endif
