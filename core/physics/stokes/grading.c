#include "physics/stokes/grading.h"

#include "base/fail.h"
#include "mesh/thickness.h"

/* A rule without grading serves a panel whose half-side is this many times the thickness. Fitted
 * with `./dev bench hunt`. */
static double plain_ratio(int degree)
{
    return 5 + 0.5 * degree;
}

/* A thin solid lets the tractions on its two faces trade a pressure. Its loads and the flow around
 * it do not depend on that, unless tractions are given or each face is asked for by itself. */
static bool solid_matters(const hybem_solution *solution, int body)
{
    const hybem_boundary *given = &solution->conditions.bodies[body].given;
    return given->kind == HYBEM_BOUNDARY_TRACTION || given->region_count > 0;
}

static hybem_status grade_element(void *shared, void *scratch, int e, hybem_error *err)
{
    (void)scratch;
    (void)err;
    const hybem_solution *solution = shared;
    const hybem_mesh *mesh = &solution->discretisation.mesh;
    const hybem_element *element = &mesh->elements[e];
    const int *degree = solution->discretisation.space.shapes[e].degree;
    double ratios[2] = {0, 0};
    /* A flat element's middle speaks for it. A curved one may fold round a thin rim. */
    for (int k = 0; k < (element->flat ? 1 : 4); k++) {
        const double place = element->flat ? 0 : 0.8;
        const hybem_host point = {e, {k % 2 ? place : -place, k / 2 ? place : -place}};
        const hybem_frame frame = hybem_element_frame(element, point.at);
        const double sides[2] = {v3_norm(frame.tangent[0]), v3_norm(frame.tangent[1])};
        const double reach =
            max2(sides[0] / plain_ratio(degree[0]), sides[1] / plain_ratio(degree[1]));
        double thickness = hybem_thickness_at(mesh, point, 1, reach);
        if (solid_matters(solution, element->body))
            thickness = hybem_thickness_at(mesh, point, -1, thickness);
        for (int d = 0; d < 2; d++)
            ratios[d] = max2(ratios[d], sides[d] / thickness);
    }
    for (int d = 0; d < 2; d++) {
        /* At a graded side the distance is the square of the coordinate. */
        const bool graded = hybem_ends_of(element->graded | element->collapsed, d) == 3;
        const double excess = (graded ? sqrt(ratios[d]) : ratios[d]) / plain_ratio(degree[d]);
        solution->gradings[e].along[d] =
            (unsigned char)clamp(ceil(log(excess) / log(4) - 1e-6), 0, HYBEM_MOST_GRADING);
    }
    return HYBEM_OK;
}

hybem_status hybem_gradings_find(hybem_solution *solution, hybem_error *err)
{
    const int count = solution->discretisation.mesh.count;
    if (!HYBEM_NEW(solution->gradings, count))
        return HYBEM_NO_MEMORY(err);
    return hybem_loop_run(&(hybem_loop){count, solution, .step = grade_element}, (hybem_stage){0},
                          err);
}
