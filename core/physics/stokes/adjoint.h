/* The adjoint problems. If an output J is j . x in the unknowns of A x = b, its error is exactly
 *
 *   int z . r dS,   where A^T z = j
 *
 * and r is the residual. z is a force per area. It is solved for on the solution's own mesh, and is
 * large wherever the problem is soft or acts over a long range. Each j is divided by its output's
 * scale, so that errors come out relative. */
#ifndef HYBEM_PHYSICS_STOKES_ADJOINT_H
#define HYBEM_PHYSICS_STOKES_ADJOINT_H

#include "physics/stokes/equations.h"
#include "physics/stokes/outputs.h"

enum { HYBEM_MOST_OWN_ADJOINTS = 36 };

/* Some outputs and their adjoint problems. A single output has one for each component. Where that
 * would be too many, the outputs share a few, as sums with random signs; the mean square of those
 * solutions is the sum of the squares of the components' own. */
typedef struct {
    hybem_range outputs, rhs;
} hybem_adjoint_group;

/* Starts zeroed. */
typedef struct {
    hybem_adjoint_group *groups;
    int group_count, rhs_count;
    size_t size;       /* of each of these vectors, which is the equations' */
    double *loads;     /* j */
    double *solutions; /* A^-T j */
    double *densities; /* z, as fields */
    double *unknowns;  /* where the equations are symmetric: z as a solution of them; else NULL */
    double shortfall;  /* as in hybem_bordered */
} hybem_adjoints;

/* How many there will be if GMRES solves them. */
int hybem_adjoint_count(const hybem_problem *problem);
/* A resistance needs no solve: it has one group, of its own tractions in orthonormal mixes. */
hybem_status hybem_adjoints_solve(hybem_adjoints *adjoints, hybem_equations *equations,
                                  const hybem_outputs *outputs, const hybem_problem *problem,
                                  hybem_stage stage, hybem_error *err);
void hybem_adjoints_free(hybem_adjoints *adjoints);

/* The factor of an output's component in one of its group's problems. */
double hybem_adjoint_factor(const hybem_adjoint_group *group, const hybem_outputs *outputs,
                            int output, int component, int rhs);
/* Fills in the loads, in adjoint_loads.c. */
hybem_status hybem_adjoints_load(hybem_adjoints *adjoints, const hybem_equations *equations,
                                 const hybem_outputs *outputs, const hybem_problem *problem,
                                 hybem_error *err);

#endif
