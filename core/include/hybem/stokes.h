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

#include "hybem/solution.h"

HYBEM_BEGIN_DECLS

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

/* These give NULL for an index out of range, for a resistance problem, and for another physics. */
const hybem_body_result *hybem_solution_body(const hybem_solution *solution, int index);
const hybem_region_result *hybem_solution_region(const hybem_solution *solution, int body,
                                                 int region);
/* (F, L) = -resistance (U, Omega) and its inverse, row by row, for the bodies that are no
 * containers. Gives the number of rows: 6 for each, or 0 if the problem is no resistance. Neither
 * is symmetrised. */
int hybem_solution_resistance(const hybem_solution *solution, const double **resistance,
                              const double **mobility);
typedef struct {
    hybem_location location;
    double velocity[3], pressure; /* NaN in the body; the pressure also on a sharp edge */
    struct {
        double velocity, pressure;
    } errors; /* as in hybem_body_errors */
    bool on_edge;
} hybem_probe;

/* The flow at one of the problem's probes, or NULL as above. */
const hybem_probe *hybem_solution_probe(const hybem_solution *solution, int index);

HYBEM_END_DECLS

#endif
