/* Stokes flow around bodies, with the surface velocity v. With r = x - y, viscosity eta,
 * the normal n into the fluid and t the force per area that the fluid puts on the body:
 *
 *   (1/eta) int G t = pv int (T n) v - 8 pi (I - C) v(y)
 *   G_ij = delta_ij / r + r_i r_j / r^3,   T_ijk = -6 r_i r_j r_k / r^5
 *
 * The pressure is zero at infinity. In a container with given velocities, its level is such that
 * the mean normal traction on the container is zero. */
#ifndef HYBEM_STOKES_H
#define HYBEM_STOKES_H

#include <stdbool.h>

#include "hybem/context.h"
#include "hybem/geometry.h"
#include "hybem/picture.h"
#include "hybem/scheme.h"
#include "hybem/solver.h"

#define HYBEM_DEFAULT_TOLERANCE 1e-3
#define HYBEM_MIN_TOLERANCE 1e-12

/* The narrowest feature of a formula or a region that is certain to be found, over the body's size,
 * which is its greatest distance from its middle. */
#define HYBEM_LEAST_FEATURE 0.005

enum { HYBEM_MAX_BODIES = 10000 };

/* A number at each point of a surface; zero if `evaluate` is NULL. It is called on several threads,
 * with x, y, z measured from the body's center, and then the normal into the fluid. */
typedef struct {
    double (*evaluate)(const void *user, const double place[6]);
    const void *user;
} hybem_formula;

/* The sum of a constant and a formula. */
typedef struct {
    double constant[3];
    hybem_formula formula[3];
} hybem_surface_vector;

/* The points of the file's `group` (any letter case) at which `where` is not zero. Regions must not
 * overlap. One with neither of the two takes what the others leave. */
typedef struct {
    const char *group;
    hybem_formula where;
    bool traction; /* `given` is the traction, and not the velocity */
    hybem_surface_vector given;
} hybem_region;

typedef enum {
    /* v = velocity + velocity_formula + slip + angular_velocity x (x - center) */
    HYBEM_BOUNDARY_RIGID,
    HYBEM_BOUNDARY_POINT_FORCE, /* v = G(x - position) force / (8 pi eta), from inside the body */
    HYBEM_BOUNDARY_FREE,        /* `force` and `torque` act from outside; v = its motion + slip */
    HYBEM_BOUNDARY_TRACTION,    /* t = traction */
    HYBEM_BOUNDARY_REGIONS      /* the regions must cover the surface */
} hybem_boundary_kind;

typedef struct {
    hybem_boundary_kind kind;
    double velocity[3], angular_velocity[3];
    double position[3], force[3];
    double torque[3];
    hybem_formula velocity_formula[3];
    hybem_surface_vector slip, traction;
    /* Borrowed. With the kinds RIGID and TRACTION, those hold where no region does. */
    const hybem_region *regions;
    int region_count;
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

/* The flow far away: v_i = velocity[i] + gradient[i][j] x_j. */
typedef struct {
    double velocity[3], gradient[3][3];
} hybem_ambient;

typedef struct {
    hybem_geometry geometry;
    hybem_boundary boundary;
    double viscosity;
    hybem_scheme scheme;
    hybem_solver solver;
    const double *probes; /* x, y, z of each point where the flow is wanted; borrowed */
    int probe_count;
    /* The relative accuracy wanted of (F, L/size), of the probes against the greatest speed and
     * traction on the surface, or of each resistance entry against sqrt(R_ii R_jj). What the
     * problem leaves open is then chosen and refined to meet it. 0 solves on the mesh as given; if
     * level and degree are open too, it means HYBEM_DEFAULT_TOLERANCE. */
    double tolerance;
    bool resistance; /* find the resistance and mobility; `boundary` and `probes` must be zero */
    /* Borrowed. If there are any, they replace `geometry` and `boundary`, and the fields of errors
     * begin with /bodies/K. */
    const hybem_problem_body *bodies;
    int body_count;
    hybem_wall wall;
    hybem_ambient ambient;
} hybem_problem;

/* The default geometry at rest in a fluid of viscosity 1, with the default scheme. */
hybem_problem hybem_problem_default(void);
/* Refuses at once what cannot be solved, and gives the peak memory expected. */
hybem_status hybem_problem_check(const hybem_problem *problem, double memory_limit, double *bytes,
                                 hybem_error *err);
/* Of the first mesh, without making it. All 0 if the geometry is refused. */
hybem_mesh_size hybem_problem_size(const hybem_problem *problem);

typedef struct hybem_solution hybem_solution;

/* True relative errors, scaled as in the paper. NaN where no exact value is known. */
typedef struct {
    double traction_l2, traction_max, force, torque;
    /* The worst over the probes, against the greatest speed and traction on the surface. */
    double velocity, pressure;
    double resistance; /* the worst entry, against sqrt(R_ii R_jj) */
} hybem_true_error_set;

/* It never uses an exact solution. The numbers are NaN on a mesh as given. */
typedef struct {
    double error;    /* the one that the tolerance refers to */
    double traction; /* at the worst point, against the greatest: how good the pictures are */
    bool converged;  /* the tolerance was met; on a mesh as given, the solver's */
} hybem_error_estimate;

enum { HYBEM_MAX_STEPS = 40 };

typedef struct {
    int elements, unknowns, degree;
    double error;   /* estimated */
    double seconds; /* since the start */
} hybem_step;

typedef struct {
    hybem_mesh_summary mesh;
    int unknowns;
    hybem_point_count quadrature;
    double force[3], torque[3]; /* on the first body */
    /* For a resistance problem instead, the first body's blocks of hybem_solution_resistance. The
     * hydrodynamic radius is that of the sphere with the same mean mobility. It, the centre and the
     * intrinsic viscosity are NaN unless the body is alone in open fluid. */
    double resistance[6][6], mobility[6][6];
    double hydrodynamic_radius, center_of_mobility[3], intrinsic_viscosity;
    hybem_true_error_set errors;
    hybem_error_estimate estimate;
    hybem_step steps[HYBEM_MAX_STEPS]; /* toward a tolerance */
    int step_count;
    hybem_solver_report solver;
    struct {
        double mesh, assembly, solve, estimate, probes, total;
    } seconds;
    /* Like the hydrodynamic radius, these are NaN unless the body is alone in open fluid. */
    struct {
        double resistance[6][6], mobility[6][6];
    } at_center_of_mobility;
    /* At low shear, with the Brownian stress, which `intrinsic_viscosity` leaves out. */
    double intrinsic_viscosity_brownian;
} hybem_solution_summary;

/* Not converging is no failure: see estimate.converged and the warnings. The regions and formulas
 * must last as long as the solution. */
hybem_status hybem_solve(const hybem_problem *problem, const hybem_context *context,
                         hybem_solution **out, hybem_error *err);
/* Accepts NULL. */
void hybem_solution_destroy(hybem_solution *solution);
const hybem_solution_summary *hybem_solution_describe(const hybem_solution *solution);

/* Estimated errors, as lengths of the error's vector or tensor in the result's own units. They are
 * zero for what is given, and NaN on a mesh as given. */
typedef struct {
    double force, torque, velocity, angular_velocity, stresslet;
} hybem_body_errors;

/* Torque, angular velocity and stresslet refer to the geometry's center. */
typedef struct {
    double force[3], torque[3]; /* what the fluid puts on it */
    /* As given or found. Where what is given is no rigid motion with a slip, the one that fits
     * its surface velocity best. */
    double velocity[3], angular_velocity[3];
    double stresslet[3][3]; /* the traceless symmetric part of int (x t - 2 eta v n) */
    hybem_body_errors errors;
} hybem_body_result;

/* Where the given velocity jumps at a region's border, its force and torque are infinite, and are
 * given as NaN. */
typedef struct {
    double force[3], torque[3];
    double flux; /* int v . n, into the fluid */
    double area;
    struct {
        double force, torque, flux;
    } errors; /* as in hybem_body_errors */
} hybem_region_result;

/* Not for a resistance problem. */
const hybem_body_result *hybem_solution_body(const hybem_solution *solution, int index);
const hybem_region_result *hybem_solution_region(const hybem_solution *solution, int body,
                                                 int region);
/* (F, L) = -resistance (U, Omega) and its inverse, row by row, for the bodies that are no
 * containers. Gives the number of rows: 6 for each, or 0 if the problem is no resistance. Neither
 * is symmetrised. */
int hybem_solution_resistance(const hybem_solution *solution, const double **resistance,
                              const double **mobility);
/* A sentence for each thing that the user must know; NULL past the last. */
const char *hybem_solution_warning(const hybem_solution *solution, int index);
/* A picture of the surface. Its point data are normal, velocity, traction,
 * normal_traction, tangential_traction, pressure and, where it is known, traction_error; for a
 * resistance, normal and the traction of each unit motion of the first body, traction_ux to
 * traction_wz. With several bodies, `body` follows. */
hybem_status hybem_solution_write_surface(const hybem_solution *solution, hybem_picture_files files,
                                          hybem_error *err);

/* Behind the wall and outside a container count as in a body. */
typedef enum { HYBEM_IN_FLUID, HYBEM_ON_SURFACE, HYBEM_IN_BODY } hybem_location;

typedef struct {
    hybem_location location;
    double velocity[3], pressure; /* NaN in the body */
    struct {
        double velocity, pressure;
    } errors; /* as in hybem_body_errors */
} hybem_probe;

/* The flow at one of the problem's probes. */
const hybem_probe *hybem_solution_probe(const hybem_solution *solution, int index);

enum { HYBEM_MAX_GRID_POINTS = 1 << 24 };

/* count[c] evenly spaced values from min[c] to max[c]. A count of 1 needs the two equal, and makes
 * the grid a plane or a line. */
typedef struct {
    double min[3], max[3];
    int count[3];
} hybem_flow_grid;

/* Adds the memory that the grid needs to *bytes, and refuses if that passes the limit. */
hybem_status hybem_flow_grid_check(const hybem_flow_grid *grid, double memory_limit, double *bytes,
                                   hybem_error *err);
/* Computes the flow on the grid, x fastest, and writes its picture. Its point
 * data are velocity, pressure (both NaN in the body) and location, a hybem_location. */
hybem_status hybem_solution_write_field(const hybem_solution *solution, const hybem_flow_grid *grid,
                                        const hybem_context *context, hybem_picture_files files,
                                        hybem_error *err);

#endif
