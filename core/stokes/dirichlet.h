/* The exterior Dirichlet problem on one mesh, for q = t / eta:
 *
 *   int G q + lambda n = pv int (T n) v - 8 pi (I - C) v(y)    at the collocation points
 *   int P . q          = -int v . Pi n                         at a point inside each component
 *
 * The single layer maps n to zero, so the first line leaves the pressure level open. The second
 * says that the pressure inside the body is zero, which makes it zero at infinity too. */
#ifndef HYBEM_STOKES_DIRICHLET_H
#define HYBEM_STOKES_DIRICHLET_H

#include "operators/far.h"
#include "stokes/boundary.h"

typedef struct {
    const hybem_space *space;
    hybem_scheme scheme;
    hybem_solver solver;
    double memory; /* bytes free for a dense matrix */
    int sets;
    const hybem_motion *motions; /* only the last may be a point force */
    bool means;                  /* on panels: Galerkin's equations in the place of collocation */
} hybem_dirichlet;

typedef struct {
    double *fields; /* q for each set */
    hybem_point_count quadrature;
    double near_entries; /* pairs of nodes in the near correction */
    hybem_solver_report solver;
    /* How far the integrated double layer of a rigid motion is from its exact value, relative to
     * the greatest speed: a free measure of the quadrature error. */
    double identity_error;
    double assembly_seconds, solve_seconds;
} hybem_traction;

hybem_status hybem_dirichlet_solve(const hybem_dirichlet *problem, hybem_traction *traction,
                                   hybem_stage stage, hybem_error *err);

/* A point force needs the double layer, of a velocity that is singular at that point. */
static inline hybem_integrand hybem_motion_integrand(const hybem_motion *motion)
{
    return motion->rigid ? (hybem_integrand){3, NULL} : (hybem_integrand){5, &motion->position};
}

/* The velocities of some motions as a density. The argument must outlive it. */
hybem_function hybem_dirichlet_velocities(const hybem_dirichlet *problem);

#endif
