/* The distribution of the Laplace problems. scene.h has that of tolerances, sizes and extremes.
 *
 *   30 %  one to four bodies with charges, dipoles or a charged ellipsoid inside
 *   26 %  a container, empty or with such bodies; its own potential is a polynomial, or that of
 *         singularities outside
 *    4 %  the solver's own point source, in a body of an aspect ratio up to 10
 *   10 %  a conducting or insulating ellipsoid, mostly in a uniform field
 *    8 %  two spherical conductors, side by side or one in the other
 *   13 %  the capacitance of an ellipsoid, a torus or such a pair
 *    6 %  a sphere with a cap of value or flux, of 0.005 to 1.8 radii
 *    3 %  a box with a square-root singularity at the border between its regions
 *
 * The first two have the shapes, gaps, regions and probes of the Stokes problems. Each of their
 * surfaces gets a value, a flux or regions. The amplitude of u is 1 in half of all problems, and
 * otherwise log-uniform over twelve decades. */
#include <stdlib.h>

#include "families.h"

hybem_status laplace_problem_create(uint64_t seed, laplace_problem **out, hybem_error *err)
{
    static laplace_family *const families[] = {laplace_draw_open,         laplace_draw_container,
                                               laplace_draw_point_source, laplace_draw_ellipsoid,
                                               laplace_draw_pair,         laplace_draw_capacitance,
                                               laplace_draw_cap,          laplace_draw_junction};
    laplace_problem *problem = calloc(1, sizeof *problem);
    if (!problem)
        abort();
    exact_random random = {~seed}; /* other scenes than those of Stokes flow */
    exact_statement *stated = &problem->stated;
    problem->scene = exact_scene_draw(&random);
    problem->amplitude = draw_chance(&random, 0.5) ? 1 : draw_log(&random, 1e-6, 1e6);
    stated->problem = hybem_problem_default();
    stated->problem.physics.name = HYBEM_PHYSICS_LAPLACE;
    for (int b = 0; b < EXACT_MAX_BODIES; b++)
        problem->bodies[b] =
            (laplace_body){problem, &problem->scene.shapes[b], &stated->bodies[b].boundary,
                           .condition = stated->conditions[b]};
    families[DRAW_CHOICE(&random, 30, 26, 4, 10, 8, 13, 6, 3)](problem, &random);
    const hybem_status status = exact_statement_finish(stated, &problem->scene, err);
    if (status != HYBEM_OK)
        laplace_problem_destroy(problem);
    *out = status == HYBEM_OK ? problem : NULL;
    return status;
}

void laplace_problem_destroy(laplace_problem *problem)
{
    if (problem)
        exact_statement_free(&problem->stated);
    free(problem);
}
