/* The right-hand sides of the adjoint problems: each output as a linear function of the unknowns,
 * which are q where u is given, w where q is, and the free bodies' motions. */
#ifndef HYBEM_ADAPT_FUNCTIONALS_H
#define HYBEM_ADAPT_FUNCTIONALS_H

#include "adapt/outputs.h"
#include "equations/equations.h"

/* Some outputs and their adjoint problems. A single output has one for each component. Where that
 * would be too many, the outputs share a few, as sums with random signs; the mean square of those
 * solutions is the sum of the squares of the components' own. */
typedef struct {
    hybem_range outputs, rhs;
} hybem_adjoint_group;

/* The factors of an output's components in one of its group's problems, over the output's scale. */
void hybem_adjoint_factors(const hybem_adjoint_group *group, const hybem_outputs *outputs,
                           int output, int rhs, double factors[HYBEM_MOST_OUTPUT_COMPONENTS]);

/* Adds a vector of the equations' size for each adjoint problem to `functionals`. Each output is
 * divided by its scale. */
hybem_status hybem_functionals_load(const hybem_equations *equations,
                                    const hybem_solution *solution, const hybem_outputs *outputs,
                                    const hybem_adjoint_group *groups, int group_count,
                                    double *functionals, hybem_error *err);

#endif
