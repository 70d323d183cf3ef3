/* The fluxes and mean values of the bodies and their regions, and the capacitance. */
#ifndef HYBEM_PHYSICS_LAPLACE_REPORT_H
#define HYBEM_PHYSICS_LAPLACE_REPORT_H

#include "adapt/outputs.h"

hybem_status hybem_laplace_report(hybem_solution *solution, hybem_error *err);
void hybem_laplace_list_outputs(hybem_outputs *outputs, hybem_solution *solution, int body);
/* The flux of the container follows from those of the other bodies, and so does its error. */
void hybem_laplace_bound_container(hybem_solution *solution);

#endif
