/* The adjoint problems. If an output J is j . x in the unknowns of A x = b, its error is exactly
 *
 *   int z . r dS,   where A^T z = j
 *
 * and r is the residual. z is a density like q. It is solved for on the solution's own mesh, and is
 * large wherever the problem is soft or acts over a long range. Each j is divided by its output's
 * scale, so that errors come out relative. */
#ifndef HYBEM_ADAPT_ADJOINT_H
#define HYBEM_ADAPT_ADJOINT_H

#include "adapt/functionals.h"

enum { HYBEM_MOST_OWN_ADJOINTS = 36 };

/* Starts zeroed. */
typedef struct {
    hybem_adjoint_group *groups;
    int group_count, rhs_count;
    size_t size;         /* of each of these vectors, which is the equations' */
    double *functionals; /* j */
    double *solutions;   /* A^-T j */
    double *densities;   /* z, as fields */
    double *unknowns;    /* where the equations are symmetric: z as a solution of them; else NULL */
    double shortfall;    /* the residual at which GMRES gave up, or 0 */
} hybem_adjoints;

/* The adjoint problems that the bodies, or the probes, may have each by itself, and those that they
 * share otherwise. */
typedef struct {
    int own, shared;
} hybem_adjoint_allowance;

/* Sets the groups alone. */
hybem_status hybem_adjoints_group(hybem_adjoints *adjoints, const hybem_outputs *outputs,
                                  hybem_adjoint_allowance bodies, hybem_adjoint_allowance probes,
                                  hybem_error *err);
/* How many there will be if GMRES solves them. */
int hybem_adjoint_count(const hybem_model *model);
/* A load matrix needs no solve: it has one group, of its own fluxes in orthonormal mixes. */
hybem_status hybem_adjoints_solve(hybem_adjoints *adjoints, hybem_equations *equations,
                                  const hybem_solution *solution, const hybem_outputs *outputs,
                                  hybem_stage stage, hybem_error *err);
void hybem_adjoints_free(hybem_adjoints *adjoints);

#endif
