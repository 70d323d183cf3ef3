#ifndef HYBEM_STOKES_SOLUTION_H
#define HYBEM_STOKES_SOLUTION_H

#include "geometry/body.h"
#include "stokes/dirichlet.h"

/* The rigid modes are the three unit translations, and the three rotations about the body's middle
 * at the rate 1/size. The load on a mode w is int q . w, so the six loads are (F, L/size) / eta. */
enum { HYBEM_MODES = 6 };

/* A motion as shares of those that were solved for. */
typedef struct {
    double share[HYBEM_MAX_SETS];
} hybem_mix;

/* The result on one mesh. */
struct hybem_solution {
    hybem_body body;
    double viscosity, size;
    bool resistance;
    hybem_exact exact; /* its motion is the problem's, also where no exact solution is known */

    /* What was solved for: the problem's motion alone, or the modes and perhaps a point force. */
    int sets;
    hybem_motion motions[HYBEM_MAX_SETS];
    hybem_traction traction;
    double loads[HYBEM_MAX_SETS][HYBEM_MODES];

    hybem_mix mix; /* the problem's motion; zero for a resistance */
    double *field; /* its q = t / eta */
    double peak_speed, peak_traction;
    double picture_tolerance; /* for the integrals of a grid */
    hybem_probe *probes;
    hybem_solution_summary summary;
    hybem_notes warnings;
};

/* How to solve on one mesh, with nothing left open but the solver's method. */
typedef struct {
    hybem_scheme scheme;
    hybem_solver solver;
    double memory; /* bytes free for a dense matrix */
    double size;
    bool modes; /* solve for all rigid modes, which the correction and the estimate need */
    bool means; /* see hybem_dirichlet */
} hybem_settings;

/* With the body in place: solves, and integrates the loads. */
hybem_status hybem_solution_compute(hybem_solution *solution, const hybem_problem *problem,
                                    const hybem_settings *settings, hybem_stage stage,
                                    hybem_error *err);
/* Once the loads are final: fills in the summary's results, and the probes. */
hybem_status hybem_solution_conclude(hybem_solution *solution, const hybem_problem *problem,
                                     double probe_tolerance, hybem_stage stage, hybem_error *err);

/* The rigid modes with the rotations about the geometry's center. */
void hybem_pivot_modes(const hybem_solution *solution, hybem_mix modes[HYBEM_MODES]);
/* The load that one motion's traction puts on a mix of the modes. */
double hybem_load_on(const hybem_solution *solution, const hybem_mix *motion,
                     const hybem_mix *mode);
/* q at a point of the surface. */
vec3 hybem_solution_traction(const hybem_solution *solution, const hybem_host *point,
                             const hybem_frame *frame);

#endif
