/* A problem's bodies, whether it lists them or has one. */
#ifndef HYBEM_PHYSICS_STOKES_PROBLEM_H
#define HYBEM_PHYSICS_STOKES_PROBLEM_H

#include "hybem/stokes.h"
#include "spaces/discretisation.h"

static inline int hybem_body_count(const hybem_problem *problem)
{
    return max_int(problem->body_count, 1);
}

static inline hybem_problem_body hybem_body_at(const hybem_problem *problem, int body)
{
    return problem->body_count ? problem->bodies[body]
                               : (hybem_problem_body){problem->geometry, problem->boundary, false};
}

/* Passes on a status. A failure's field and message then name the body, if the bodies are `listed`.
 */
hybem_status hybem_of_body(bool listed, int body, hybem_status status, hybem_error *err);

static inline bool hybem_has_formula(const hybem_formula formula[3])
{
    return formula[0].evaluate || formula[1].evaluate || formula[2].evaluate;
}

/* Whether its velocity is more than a rigid motion, or its traction is given anywhere. */
bool hybem_boundary_varies(const hybem_boundary *boundary);
/* One body in open fluid, which may be in motion. */
bool hybem_problem_is_lone(const hybem_problem *problem);
bool hybem_ambient_exists(const hybem_ambient *ambient);

/* The one to refine toward, or 0 for the mesh as given. */
double hybem_problem_tolerance(const hybem_problem *problem);
/* Panels can be refined one by one, and can hold given data; the paper needs the splines. */
bool hybem_problem_uses_panels(const hybem_problem *problem);
/* A body's geometry in the first mesh. Toward a tolerance, a built-in shape takes an exact form. */
hybem_geometry hybem_starting_geometry(const hybem_problem *problem, int body, bool panels);
/* Of a body's first panels toward a tolerance, given their number. */
int hybem_starting_degree(const hybem_problem *problem, const hybem_forecast *surface);
/* Of a body's first mesh. Checks the geometry. */
hybem_status hybem_body_forecast(const hybem_problem *problem, int body, bool panels,
                                 hybem_forecast *forecast, hybem_error *err);
/* The same of all bodies together. */
hybem_status hybem_problem_forecast(const hybem_problem *problem, hybem_forecast *forecast,
                                    hybem_error *err);

#endif
