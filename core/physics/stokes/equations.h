/* The boundary integral equation on one mesh, for q = t / eta and the velocity m + w, of which m is
 * each body's rigid motion:
 *
 *   int G q - pv int (T n) w + 4 pi w = 8 pi (background - m)
 *
 * At each node one of q and w is given. A free body adds its motion as unknowns, and its balance as
 * equations. The left side has no flux through a closed surface, so each gets the column n and the
 * equation that the pressure inside is zero. */
#ifndef HYBEM_PHYSICS_STOKES_EQUATIONS_H
#define HYBEM_PHYSICS_STOKES_EQUATIONS_H

#include "physics/stokes/loads.h"
#include "solvers/bordered.h"

/* How to solve on one mesh, with nothing left open but the solver's method. */
typedef struct {
    hybem_scheme scheme;
    hybem_solver solver;
    double memory; /* bytes free for a dense matrix */
    bool galerkin; /* on panels: Galerkin's equations in the place of collocation */
    double fast_tolerance;
    hybem_sample_grade grade; /* of `means` */
    double adjoint_tolerance; /* of the solver, for the adjoint problems that will follow */
    int adjoint_count;
} hybem_settings;

/* What a border stands for. */
typedef struct {
    int mode;      /* of its body, or -1 */
    int component; /* if its row is the whole pressure inside that; else -1 */
} hybem_border_meaning;

/* Starts zeroed. */
typedef struct {
    hybem_solution *solution;
    hybem_settings settings;
    hybem_layers unknown;    /* on the elements where each is not given */
    hybem_sampling sampling; /* of `means` */
    hybem_operator operators[HYBEM_MOST_TERMS];
    hybem_congruent congruent;
    hybem_combination sum;
    hybem_borders borders;
    hybem_border_meaning *meanings;
    hybem_bordered system;
    hybem_node_moments *moments;
    vec3 *inside; /* a point in each component */
    double *diagonal;
} hybem_equations;

/* Fills in the solution's unknown fields and motions, its loads and the solver's report. */
hybem_status hybem_equations_solve(hybem_equations *equations, hybem_solution *solution,
                                   const hybem_settings *settings, hybem_stage stage,
                                   hybem_error *err);
/* The right-hand side for what a flow still lacks, from the means at the nodes of its accurate
 * residual m + w - v_h. It must start at zero. */
hybem_status hybem_equations_correction_side(const hybem_equations *equations,
                                             const hybem_layers *accurate, const double *residual,
                                             double *side, hybem_error *err);
/* Adds a solution for that side to the flow's. */
hybem_status hybem_equations_add(const hybem_equations *equations, const double *x,
                                 hybem_error *err);
/* Sets the solution's levels. */
hybem_status hybem_equations_level(const hybem_equations *equations, const hybem_layers *accurate,
                                   hybem_error *err);
void hybem_equations_free(hybem_equations *equations);

/* The parts of the set-up, in equations_border.c and equations_sides.c. */
hybem_status hybem_equations_border(hybem_equations *equations, hybem_error *err);
hybem_status hybem_equations_sides(hybem_equations *equations, double *sides, hybem_stage stage,
                                   hybem_error *err);

/* The factor of a free body's balance. A force that is missing moves all its nodes, and must weigh
 * as much in the solver's residual as their velocities would. */
static inline double hybem_balance_weight(const hybem_space *space, int part)
{
    return sqrt(hybem_space_nodes_of(space, part).count) / space->mesh->bodies[part].size;
}

/* Where the equations are imposed, and the way from values there to the nodes. */
static inline const hybem_target *hybem_equation_points(const hybem_equations *equations,
                                                        int *count)
{
    const hybem_space *space = &equations->solution->discretisation.space;
    *count = equations->settings.galerkin ? equations->sampling.count : space->count;
    return equations->settings.galerkin ? equations->sampling.targets : space->targets;
}

/* Lets the far sums of some layers be fast ones, as the solver's options say. */
void hybem_equations_speed_up(const hybem_equations *equations, hybem_layers *layers);
void hybem_equations_impose(const hybem_equations *equations, const double *values, double *field);

#endif
