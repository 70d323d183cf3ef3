#ifndef HYBEM_STOKES_SOLUTION_H
#define HYBEM_STOKES_SOLUTION_H

#include "geometry/body.h"
#include "stokes/dirichlet.h"

struct hybem_solution {
    hybem_body body;
    double viscosity;
    hybem_exact exact; /* its motion is the problem's, also where no exact solution is known */
    hybem_traction traction;
    double peak_speed;
    double peak_traction;     /* of the exact solution, or else of the computed one */
    double picture_tolerance; /* for the integrals of a grid */
    hybem_probe *probes;
    hybem_solution_summary summary;
    hybem_notes warnings;
};

/* t / eta at a point of the surface. */
vec3 hybem_solution_traction(const hybem_solution *solution, const hybem_host *point,
                             const hybem_frame *frame);
/* |t_h - t| over |t| for a translation, and over the greatest |t| otherwise, as in the paper. */
double hybem_solution_traction_error(const hybem_solution *solution, const hybem_frame *frame,
                                     vec3 traction);
/* Fills in the summary's force, torque and errors. */
void hybem_solution_integrate(hybem_solution *solution);

/* Fills in the summary's errors of velocity and pressure. */
void hybem_solution_compare_probes(hybem_solution *solution, const hybem_problem *problem);

#endif
