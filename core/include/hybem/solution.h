/* Solving a problem, and what a solution has for every physics. stokes.h and laplace.h give the
 * results of each. */
#ifndef HYBEM_SOLUTION_H
#define HYBEM_SOLUTION_H

#include "hybem/context.h"
#include "hybem/picture.h"
#include "hybem/problem.h"

HYBEM_BEGIN_DECLS

typedef struct hybem_solution hybem_solution;

/* True relative errors, scaled as in the paper. NaN where no exact value is known. */
typedef struct {
    double traction_l2, traction_max, force, torque;
    /* The worst over the probes, against the greatest speed and traction on the surface. */
    double velocity, pressure;
    double resistance; /* the worst entry, against sqrt(R_ii R_jj) */
    /* Laplace's own are in hybem_laplace_errors. */
} hybem_true_error_set;

/* It never uses an exact solution. The numbers are NaN on a mesh as given. */
typedef struct {
    double error; /* the one that the tolerance refers to */
    /* Of the traction, or Laplace's flux, at the worst point and against the greatest: how good the
     * pictures are. */
    double traction;
    bool converged; /* the tolerance was met; on a mesh as given, the solver's */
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

/* The surface that was solved for a body: the given one, or for a mesh with a defect the part of it
 * that the medium reaches, which lives as long as the given one. NULL for a built-in shape. */
const hybem_surface *hybem_solution_surface(const hybem_solution *solution, int body);

/* A sentence for each thing that the user must know; NULL past the last. */
const char *hybem_solution_warning(const hybem_solution *solution, int index);
/* A picture of the surface. Its point data are normal, velocity, traction,
 * normal_traction, tangential_traction, pressure and, where it is known, traction_error; for a
 * resistance, normal and the traction of each unit motion of the first body, traction_ux to
 * traction_wz. With several bodies, `body` follows. */
hybem_status hybem_solution_write_surface(const hybem_solution *solution, hybem_picture_files files,
                                          hybem_error *err);

/* Behind the wall and outside a container count as in a body. */
typedef enum {
    HYBEM_IN_MEDIUM,
    HYBEM_ON_SURFACE,
    HYBEM_IN_BODY,
    HYBEM_IN_FLUID = HYBEM_IN_MEDIUM
} hybem_location;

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

HYBEM_END_DECLS

#endif
