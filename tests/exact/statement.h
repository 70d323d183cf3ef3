/* A scene as the solver gets it, for any physics. */
#ifndef TESTS_EXACT_STATEMENT_H
#define TESTS_EXACT_STATEMENT_H

#include "hybem/problem.h"
#include "scene.h"

enum { EXACT_CONDITION_SIZE = 64 };

/* A physics sets the boundaries, its own members of the problem, and the words. */
typedef struct {
    hybem_problem problem; /* it points into this struct and the scene */
    hybem_problem_body bodies[EXACT_MAX_BODIES];
    hybem_surface *surfaces[EXACT_MAX_BODIES];
    const char *family;
    char conditions[EXACT_MAX_BODIES][EXACT_CONDITION_SIZE];
    char description[480];
} exact_statement;

/* Adds the geometries, the wall, the probes, the tolerance and the description. */
hybem_status exact_statement_finish(exact_statement *stated, const exact_scene *scene,
                                    hybem_error *err);
void exact_statement_free(exact_statement *stated);

#endif
