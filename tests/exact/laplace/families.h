/* The families of Laplace problems, and what they share. */
#ifndef TESTS_EXACT_LAPLACE_FAMILIES_H
#define TESTS_EXACT_LAPLACE_FAMILIES_H

#include "problem.h"

/* Each fills an empty scene, and sets the conditions and the answers. */
typedef void laplace_family(laplace_problem *problem, exact_random *random);
/* manufactured.c */
laplace_family laplace_draw_open, laplace_draw_container, laplace_draw_point_source;
/* closed_forms.c */
laplace_family laplace_draw_ellipsoid, laplace_draw_pair, laplace_draw_capacitance,
    laplace_draw_cap, laplace_draw_junction;

/* The rest is in conditions.c. */

/* Sets the potential's uniform field and the ambient one alike. */
void laplace_ambient_draw(laplace_problem *problem, exact_random *random);
laplace_data laplace_potential_data(const laplace_body *body, vec3 x, vec3 normal);

/* These give the problem's data by formulas: all over, or on regions. */
void laplace_give(laplace_body *body, bool flux);
void laplace_give_regions(laplace_body *body, const exact_region_plan *plan);
/* This gives a constant, and makes it the answer too. */
void laplace_give_constant(laplace_body *body, bool flux, double constant);
bool laplace_gives_a_value(const laplace_body *body);

/* Sets the answer from the problem's data. */
void laplace_integrate(laplace_body *body);

#endif
