#include "discretisation/grading.h"

#include "base/fail.h"
#include "base/work.h"
#include "mesh/thickness.h"

/* A rule without grading serves a panel whose half-side is this many times the thickness. Fitted
 * with `./dev bench hunt`. */
static double plain_ratio(int degree)
{
    return 5 + 0.5 * degree;
}

typedef struct {
    const hybem_model *model;
    const hybem_space *space;
    hybem_grading *gradings;
} grader;

/* Opposite fluxes on the two faces of a thin solid nearly cancel. The body's loads and the field
 * around it do not depend on them, unless fluxes are given or each face is asked for by itself. */
static bool solid_matters(const hybem_model_body *body)
{
    return body->kind == HYBEM_NEUMANN || body->region_count > 0;
}

static hybem_status grade_element(void *shared, void *scratch, int e, hybem_error *err)
{
    (void)scratch;
    (void)err;
    const grader *job = shared;
    const hybem_mesh *mesh = job->space->mesh;
    const hybem_element *element = &mesh->elements[e];
    const int *degree = job->space->shapes[e].degree;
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
        if (mesh->bodies[element->body].sheet || solid_matters(&job->model->bodies[element->body]))
            thickness = hybem_thickness_at(mesh, point, -1, thickness);
        for (int d = 0; d < 2; d++)
            ratios[d] = max2(ratios[d], sides[d] / thickness);
    }
    for (int d = 0; d < 2; d++) {
        /* At a graded side the distance is the square of the coordinate. */
        const bool graded = hybem_ends_of(element->graded | element->collapsed, d) == 3;
        const double ratio = (graded ? sqrt(ratios[d]) : ratios[d]) / plain_ratio(degree[d]);
        job->gradings[e].along[d] =
            (unsigned char)clamp(ceil(log(ratio) / log(4) - 1e-6), 0, HYBEM_MOST_GRADING);
    }
    return HYBEM_OK;
}

hybem_status hybem_gradings_find(const hybem_model *model, const hybem_space *space,
                                 hybem_grading **gradings, hybem_error *err)
{
    grader job = {model, space, HYBEM_NEW(*gradings, space->mesh->count)};
    return job.gradings
               ? hybem_loop_run(&(hybem_loop){space->mesh->count, &job, .step = grade_element},
                                (hybem_stage){0}, err)
               : HYBEM_NO_MEMORY(err);
}
