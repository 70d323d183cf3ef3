/* A boundary-value problem: the physics, the bodies, what is given on them, and how to solve it.
 * Members that belong to another physics than the problem's must be zero. */
#ifndef HYBEM_PROBLEM_H
#define HYBEM_PROBLEM_H

#include <stdbool.h>

#include "hybem/geometry.h"
#include "hybem/scheme.h"
#include "hybem/solver.h"

HYBEM_BEGIN_DECLS

#define HYBEM_DEFAULT_TOLERANCE 1e-3
#define HYBEM_MIN_TOLERANCE 1e-12

/* The narrowest feature of a formula or a region that is certain to be found, over the body's size,
 * which is its greatest distance from its middle. */
#define HYBEM_LEAST_FEATURE 0.005

enum { HYBEM_MAX_BODIES = 10000 };

typedef enum {
    HYBEM_PHYSICS_STOKES, /* stokes.h */
    HYBEM_PHYSICS_LAPLACE /* laplace.h */
} hybem_physics_name;

/* A number at each point of a surface; zero if `evaluate` is NULL. It is called on several threads,
 * with x, y, z measured from the body's center, and then the normal into the fluid. */
typedef struct {
    double (*evaluate)(const void *user, const double place[6]);
    const void *user;
} hybem_formula;

/* The sum of a constant and a formula. A scalar field has only the first component. */
typedef struct {
    double constant[3];
    hybem_formula formula[3];
} hybem_surface_vector;

/* The points of the file's `group` (any letter case) at which `where` is not zero. Regions must not
 * overlap. One with neither of the two takes what the others leave. */
typedef struct {
    const char *group;
    hybem_formula where;
    bool traction; /* `given` is the traction or flux, and not the velocity or value */
    hybem_surface_vector given;
} hybem_region;

typedef enum {
    /* v = velocity + velocity_formula + slip + angular_velocity x (x - center) */
    HYBEM_BOUNDARY_RIGID,
    HYBEM_BOUNDARY_POINT_FORCE, /* v = G(x - position) force / (8 pi eta), from inside the body */
    HYBEM_BOUNDARY_FREE,        /* `force` and `torque` act from outside; v = its motion + slip */
    HYBEM_BOUNDARY_TRACTION,    /* t = traction */
    HYBEM_BOUNDARY_REGIONS,     /* the regions must cover the surface; for any physics */
    /* The rest are Laplace's. To it, a boundary that is all zero has the value 0. */
    HYBEM_BOUNDARY_VALUE,       /* u = value */
    HYBEM_BOUNDARY_FLUX,        /* du/dn = flux */
    HYBEM_BOUNDARY_POINT_SOURCE /* u = 1 / (4 pi |x - position|), from inside the body */
} hybem_boundary_kind;

typedef struct {
    hybem_boundary_kind kind;
    double velocity[3], angular_velocity[3];
    double position[3], force[3];
    double torque[3];
    hybem_formula velocity_formula[3];
    hybem_surface_vector slip, traction;
    /* Borrowed. With the kinds RIGID, TRACTION, VALUE and FLUX, those hold where no region does.
     */
    const hybem_region *regions;
    int region_count;
    hybem_surface_vector value, flux;
} hybem_boundary;

typedef struct {
    hybem_geometry geometry;
    hybem_boundary boundary;
    bool container; /* the fluid is inside it */
} hybem_problem_body;

/* An infinite plane without slip. The normal points into the fluid; zero means no wall. */
typedef struct {
    double point[3], normal[3];
} hybem_wall;

/* What holds far away. Stokes: v_i = velocity[i] + gradient[i][j] x_j. Laplace: u = -field . x. */
typedef struct {
    double velocity[3], gradient[3][3];
    double field[3];
} hybem_ambient;

typedef struct {
    hybem_geometry geometry;
    hybem_boundary boundary;
    double viscosity;
    hybem_scheme scheme;
    hybem_solver solver;
    const double *probes; /* x, y, z of each point where the flow is wanted; borrowed */
    int probe_count;
    /* The relative accuracy wanted of every result of the bodies, regions and probes, or of each
     * entry of a matrix; docs/accuracy.md says what each is set against. What the problem leaves
     * open is then chosen and refined to meet it. 0 solves on the mesh as given; if level and
     * degree are open too, it means HYBEM_DEFAULT_TOLERANCE. */
    double tolerance;
    bool resistance; /* find the resistance and mobility; `boundary` and `probes` must be zero */
    /* Borrowed. If there are any, they replace `geometry` and `boundary`, and the fields of errors
     * begin with /bodies/K. */
    const hybem_problem_body *bodies;
    int body_count;
    hybem_wall wall;
    hybem_ambient ambient;
    /* Laplace ignores `viscosity`, and takes no wall. */
    struct {
        hybem_physics_name name;
    } physics;
    bool capacitance; /* what `resistance` is to Stokes flow, for Laplace */
} hybem_problem;

/* The default geometry at rest in a fluid of viscosity 1, with the default scheme. */
hybem_problem hybem_problem_default(void);
/* Refuses at once what cannot be solved, and gives the peak memory expected. */
hybem_status hybem_problem_check(const hybem_problem *problem, double memory_limit, double *bytes,
                                 hybem_error *err);
/* Of the first mesh, without making it. All 0 if the geometry is refused. */
hybem_mesh_size hybem_problem_size(const hybem_problem *problem);

HYBEM_END_DECLS

#endif
