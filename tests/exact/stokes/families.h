/* The families of Stokes problems, and what they share. */
#ifndef TESTS_EXACT_STOKES_FAMILIES_H
#define TESTS_EXACT_STOKES_FAMILIES_H

#include "problem.h"

/* Each fills an empty scene, and sets the conditions and the answers. */
void exact_draw_open_fluid(exact_problem *problem, exact_random *random);
void exact_draw_wall(exact_problem *problem, exact_random *random);
void exact_draw_container(exact_problem *problem, exact_random *random);
void exact_draw_ellipsoid(exact_problem *problem, exact_random *random);
void exact_draw_swimmer(exact_problem *problem, exact_random *random);
void exact_draw_lubrication(exact_problem *problem, exact_random *random);

/* The drag of a unit sphere over 6 pi eta U, moving along the line to a wall or to an equal sphere.
 * Its center is `distance` from the wall or from the middle. */
typedef enum { EXACT_TOWARD_WALL, EXACT_IN_TANDEM, EXACT_APPROACHING } exact_approach;
double exact_drag_factor(exact_approach approach, double distance);

/* Sets the flow's linear part and the ambient flow alike; by a wall it is a shear. */
void exact_ambient_draw(exact_problem *problem, exact_random *random, bool linear);

exact_surface_value exact_flow_field(const exact_body *body, vec3 x, vec3 normal);

/* answers.c. Integrates the problem's field over a body. The motion is the best fit. */
void exact_answer_integrate(exact_body *body);
/* The greatest difference between the surface velocity and a rigid motion. */
double exact_answer_slip(const exact_body *body, exact_motion motion);

/* conditions.c */
typedef enum {
    EXACT_VELOCITY, /* formulas for all of it */
    EXACT_DRIVEN,   /* a rigid motion and a slip */
    EXACT_FREE,     /* loads and a slip */
    EXACT_TRACTION,
    EXACT_REGIONS
} exact_condition;

/* Sets the kind of boundary, its regions and its formulas, which read the problem's field. */
void exact_condition_draw(exact_body *body, exact_random *random, exact_condition condition);
/* Gives a rigid or free body the motion or the loads of its answer. */
void exact_condition_set_rigid(exact_body *body, bool free_body);
/* Whether a traction is given anywhere on it, or with `traction` false a velocity other than a free
 * body's slip. */
bool exact_condition_gives(const exact_body *body, bool traction);
hybem_surface_vector exact_formulas(exact_body *body,
                                    double (*evaluate)(const void *user, const double place[6]));

#endif
