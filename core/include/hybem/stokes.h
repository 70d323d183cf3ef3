/* Stokes flow outside a body whose surface velocity v is given. With r = x - y, viscosity eta,
 * the normal n into the fluid and t the force per area that the fluid puts on the body:
 *
 *   (1/eta) int G t = pv int (T n) v - 8 pi (I - C) v(y)
 *   G_ij = delta_ij / r + r_i r_j / r^3,   T_ijk = -6 r_i r_j r_k / r^5
 *
 * The pressure is zero at infinity. */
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

typedef enum {
    HYBEM_BOUNDARY_RIGID,      /* v = velocity + angular_velocity x (x - center) */
    HYBEM_BOUNDARY_POINT_FORCE /* v = G(x - position) force / (8 pi eta), from inside the body */
} hybem_boundary_kind;

typedef struct {
    hybem_boundary_kind kind;
    double velocity[3], angular_velocity[3];
    double position[3], force[3];
} hybem_boundary;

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
    /* What the fluid puts on the body; the torque is about the geometry's center. */
    double force[3], torque[3];
    /* For a resistance problem instead: (F, L) = -resistance (U, Omega), about the same center. The
     * hydrodynamic radius is that of the sphere with the same mean mobility. */
    double resistance[6][6], mobility[6][6];
    double hydrodynamic_radius, center_of_mobility[3];
    hybem_true_error_set errors;
    hybem_error_estimate estimate;
    hybem_step steps[HYBEM_MAX_STEPS]; /* toward a tolerance */
    int step_count;
    hybem_solver_report solver;
    struct {
        double mesh, assembly, solve, estimate, probes, total;
    } seconds;
} hybem_solution_summary;

/* Not converging is no failure: see estimate.converged and the warnings. */
hybem_status hybem_solve(const hybem_problem *problem, const hybem_context *context,
                         hybem_solution **out, hybem_error *err);
/* Accepts NULL. */
void hybem_solution_destroy(hybem_solution *solution);
const hybem_solution_summary *hybem_solution_describe(const hybem_solution *solution);
/* A sentence for each thing that the user must know; NULL past the last. */
const char *hybem_solution_warning(const hybem_solution *solution, int index);
/* A picture of the surface. Its point data are normal, velocity, traction,
 * normal_traction, tangential_traction, pressure and, where it is known, traction_error; for a
 * resistance, normal and the traction of each unit motion, traction_ux to traction_wz. */
hybem_status hybem_solution_write_surface(const hybem_solution *solution, hybem_picture_files files,
                                          hybem_error *err);

typedef enum { HYBEM_IN_FLUID, HYBEM_ON_SURFACE, HYBEM_IN_BODY } hybem_location;

typedef struct {
    hybem_location location;
    double velocity[3], pressure; /* NaN in the body */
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
