/* The decisions between the steps of loop.c: how accurately to work, which solution to keep, what
 * to refine, and when to stop. */
#ifndef HYBEM_ADAPT_CONTROL_H
#define HYBEM_ADAPT_CONTROL_H

#include "adapt/history.h"
#include "adapt/tolerances.h"

/* It points into itself, so it must not be moved. */
typedef struct {
    const hybem_model *model;
    const hybem_context *context;
    hybem_context inner; /* puts the headline before each stage's name */
    char headline[96];
    double start, memory_limit, most_nodes;
    double given_mesh_bytes;

    /* For the next step. */
    hybem_mesh_plan plan;
    hybem_tolerances tolerances;
    double near_fill; /* see hybem_step_bytes */
    bool same_mesh;   /* as in the step before */

    hybem_solution *latest, *best; /* it owns both, which may be one */
    hybem_history history;
    hybem_solution_summary record; /* the steps and the times, which span all solutions */
    int idle_steps;
    bool done;
    const char *obstacle; /* why the tolerance cannot be reached */
} hybem_control;

/* Makes the first mesh. */
hybem_status hybem_control_init(hybem_control *control, const hybem_model *model,
                                const hybem_context *context, hybem_error *err);
/* Chooses a step's settings, and gives its share of the progress. */
hybem_stage hybem_control_start_step(hybem_control *control, const hybem_setup *setup,
                                     hybem_settings *settings);
/* That share alone, of a step toward a tolerance. */
hybem_stage hybem_control_step_stage(hybem_control *control, const hybem_setup *setup);
/* Each takes a finished solution over: that on a mesh as given, or one toward a tolerance, into
 * which it writes the estimated errors. */
void hybem_control_accept(hybem_control *control, hybem_solution *solution);
void hybem_control_judge(hybem_control *control, hybem_solution *solution, hybem_estimate *estimate,
                         const hybem_solved_step *step);
/* Takes over a solution that has its estimate, and notes its step. */
void hybem_control_record(hybem_control *control, hybem_solution *solution);

/* These say why the tolerance cannot be reached, or give NULL: a step with this many nodes would
 * pass a limit; or steps no longer help. */
const char *hybem_control_obstacle_to(const hybem_control *control, double nodes);
const char *hybem_control_idleness(const hybem_control *control);
/* The most nodes, up to `wanted`, that pass no limit. */
double hybem_control_most_nodes(const hybem_control *control, double wanted);
/* Does nothing with NULL. */
void hybem_control_stop(hybem_control *control, const char *obstacle);

/* Marks the elements and refines the mesh, or tightens the tolerances, or finds an obstacle. */
hybem_status hybem_control_refine(hybem_control *control, const hybem_estimate *estimate,
                                  const hybem_solved_step *step, hybem_error *err);
/* Passes a step's status on, unless an earlier solution can stand in for the one that failed. */
hybem_status hybem_control_survive(hybem_control *control, hybem_status status);
/* Writes the steps, the times and any obstacle into the best solution. */
hybem_status hybem_control_conclude(hybem_control *control, hybem_error *err);
/* Gives the best solution, or NULL, to the caller. */
hybem_solution *hybem_control_finish(hybem_control *control);

#endif
