#include "discretisation/mesh_plan.h"

#include "base/fail.h"
#include "discretisation/clearance.h"
#include "discretisation/consistency.h"
#include "discretisation/regions/borders.h"
#include "discretisation/regions/junctions.h"
#include "problem/forecast.h"

/* Fewer congruent bodies than LEAST_FAMILY gain more from being refined each for itself. */
enum { LEAST_FAMILY = 8, MOST_TURNS = 16 };
/* Beside a gap that widens by `widening` along them, panels are halved until their half-sides are
 * `gap_lengths` times the length over which the field varies. They start at GAP_DEGREE. These gave
 * the least times for a sphere near a wall. */
static const double widening = 3, gap_lengths = 2.2;
enum { GAP_DEGREE = 3 };
/* The shares of the tolerance for faces that remeshing takes as flat, and for features of the given
 * data that go unmarked; and what stands for the second on a mesh as given. They are margins, not
 * fits. */
static const double flatness_share = 0.01, feature_share = 0.1, given_mesh_features = 1e-7;

/* The share of the tolerance for flattening curved elements, and an error that takes some 100,000
 * polygons. */
static const double flattening_share = 0.05, least_flattening = 1e-6;

typedef struct {
    hybem_mesh_plan *plan;
    const hybem_model *model;
    hybem_conditions conditions;
    hybem_discretisation discretisation;
    hybem_gap *gaps;
    hybem_division *divisions;
    bool *neumann; /* by element */
    bool sketchy;  /* the panels are not cut along the borders, and have no regions */
} mesher;

static hybem_status add_bodies(hybem_mesh_plan *plan, const hybem_model *model, hybem_error *err)
{
    hybem_scene *scene = &plan->scene;
    const bool panels = hybem_model_uses_panels(model);
    HYBEM_TRY(hybem_scene_init(scene, model->body_count, err));
    for (int b = 0; b < model->body_count; b++) {
        const hybem_model_body body = model->bodies[b];
        const hybem_geometry geometry = hybem_starting_geometry(model, b, panels);
        hybem_forecast forecast;
        HYBEM_TRY(hybem_body_forecast(model, b, panels, &forecast, err));
        HYBEM_TRY(
            hybem_of_body(model, b, hybem_scene_add(scene, &geometry, body.container, err), err));
        hybem_body *placed = &scene->bodies[b];
        const hybem_geometry prototype = model->bodies[placed->prototype].geometry;
        if (!panels || body.region_count || body.kind == HYBEM_NEUMANN ||
            prototype.degree != body.geometry.degree || prototype.level != body.geometry.level)
            placed->prototype = -1;
        scene->geometries[b].degree = body.geometry.degree;
        if (panels)
            HYBEM_TRY(hybem_panels_add(&plan->panels, scene, b, flatness_share * model->tolerance,
                                       forecast.degree, err));
    }
    const vec3 normal = v3_unit(v3_load(model->wall.normal));
    scene->wall = (hybem_plane){
        normal, v3_dot(normal, hybem_from_world(&scene->frame, v3_load(model->wall.point)))};
    return HYBEM_OK;
}

/* Whether a gap widens severalfold along one direction of an element, from its narrowest point. */
static bool gap_widens(const hybem_mesh *mesh, int e, int d, const hybem_gap *gap, double width)
{
    double at[2];
    hybem_element_nearest(&mesh->elements[e], -1, gap->x, at);
    for (int k = -1; k <= 1; k++) {
        at[d] = k;
        const vec3 x = hybem_element_point(&mesh->elements[e], at);
        if (hybem_gap_at(mesh, e, x, widening * width).other == HYBEM_NOTHING)
            return true;
    }
    return false;
}

/* The field in a gap g between bodies of size a varies over sqrt(g a), unless their surfaces run
 * side by side. The halves of a panel need fewer degrees than it did. */
static void plan_for_gap(const mesher *job, int e, hybem_division divisions[2])
{
    const hybem_mesh *mesh = &job->discretisation.mesh;
    const hybem_gap *gap = &job->gaps[e];
    const int body = mesh->elements[e].body;
    if (gap->other == HYBEM_NOTHING)
        return;
    const hybem_geometry asked = job->model->bodies[body].geometry;
    const double size = hybem_size_at_gap(mesh, body, gap);
    const double width = max2(gap->width, HYBEM_LEAST_GAP * size);
    job->plan->narrowest = min2(job->plan->narrowest, width / size);
    const hybem_frame middle = hybem_element_frame(&mesh->elements[e], (double[]){0, 0});
    const bool open = asked.degree == 0 && job->model->tolerance > 0;
    for (int d = 0; d < 2 && asked.level < 0; d++)
        if (v3_norm(middle.tangent[d]) > gap_lengths * sqrt(width * (size + width)) &&
            gap_widens(mesh, e, d, gap, width))
            divisions[d] = hybem_halved(
                min_int(divisions[d].degree[0], open ? GAP_DEGREE : HYBEM_MAX_DEGREE), 0.5);
}

static hybem_status plan_cuts(mesher *job, int turn, bool *any, hybem_error *err)
{
    const hybem_mesh *mesh = &job->discretisation.mesh;
    free(job->divisions);
    if (!HYBEM_NEW(job->divisions, 2 * (size_t)mesh->count))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < mesh->count; e++) {
        hybem_division *divisions = job->divisions + 2 * (size_t)e;
        const int body = mesh->elements[e].body;
        for (int d = 0; d < 2; d++)
            divisions[d] = hybem_undivided(job->discretisation.space.shapes[e].degree[d]);
        if (job->gaps)
            plan_for_gap(job, e, divisions);
        if (!job->sketchy && job->conditions.model->bodies[body].region_count > 0)
            hybem_plan_for_junctions(mesh, job->plan->panels.regions.items, e, divisions);
        if (divisions[0].count * divisions[1].count > 1) {
            job->plan->scene.bodies[body].prototype = -1;
            *any = job->discretisation.space.panels && turn < MOST_TURNS;
        }
    }
    return HYBEM_OK;
}

static hybem_status remesh(mesher *job, hybem_error *err)
{
    const hybem_mesh *mesh = &job->discretisation.mesh;
    hybem_discretisation_free(&job->discretisation);
    HYBEM_TRY(hybem_mesh_plan_discretise(job->plan, &job->discretisation, err));
    hybem_scene_keep_sizes(&job->plan->scene, mesh);
    if (!hybem_mesh_has_gaps(mesh))
        return HYBEM_OK;
    free(job->gaps);
    return HYBEM_NEW(job->gaps, mesh->count) ? hybem_gaps_find(mesh, job->gaps, err)
                                             : HYBEM_NO_MEMORY(err);
}

/* Each family of congruent bodies gets as its prototype the first member that is left. */
static void settle_families(hybem_scene *scene)
{
    for (int family = scene->count - 1; family >= 0; family--) {
        int count = 0, first = -1;
        for (int b = family; b < scene->count; b++)
            if (scene->bodies[b].prototype == family && count++ == 0)
                first = b;
        for (int b = family; count > 0 && b < scene->count; b++)
            if (scene->bodies[b].prototype == family)
                scene->bodies[b].prototype = count < LEAST_FAMILY ? -1 : first;
    }
}

static hybem_status grade_panels(mesher *job, hybem_error *err)
{
    const hybem_mesh *mesh = &job->discretisation.mesh;
    if (!HYBEM_NEW(job->neumann, mesh->count))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < mesh->count; e++)
        job->neumann[e] = hybem_is_neumann(&job->conditions, mesh->elements[e].body,
                                           job->plan->panels.regions.items[e]);
    return hybem_panels_grade(&job->plan->panels, &job->plan->scene, mesh, job->neumann, err);
}

static hybem_status find_regions(mesher *job, hybem_error *err)
{
    hybem_mesh_plan *plan = job->plan;
    HYBEM_TRY(hybem_panels_find_regions(&plan->panels, &job->conditions, &job->discretisation.mesh,
                                        &plan->misfit, err));
    return plan->panels.pieces.count > job->discretisation.mesh.count ? remesh(job, err) : HYBEM_OK;
}

static hybem_status find_features(mesher *job, hybem_error *err)
{

    const double tolerance = job->model->tolerance;
    const int *regions = job->plan->panels.regions.items;
    hybem_conditions_find_datum(&job->conditions, &job->discretisation.mesh, regions);
    return hybem_features_find(
        &job->plan->features, &job->conditions, &job->discretisation.mesh, regions,
        tolerance > 0 ? feature_share * tolerance : given_mesh_features, err);
}

static hybem_status build(mesher *job, hybem_error *err)
{
    hybem_mesh_plan *plan = job->plan;
    const hybem_model *model = job->model;
    const hybem_mesh *mesh = &job->discretisation.mesh;
    HYBEM_TRY(add_bodies(plan, model, err));
    HYBEM_TRY(hybem_conditions_init(&job->conditions, model, &plan->scene, err));
    const bool panels = plan->panels.pieces.count > 0;
    const bool plain = hybem_model_is_lone(model) && !job->conditions.model->varies;
    for (int turn = 0; panels || !plain; turn++) {
        bool cut = false;
        HYBEM_TRY(remesh(job, err));
        for (int e = 0; job->gaps && e < mesh->count; e++)
            HYBEM_TRY(hybem_validate_gap(model, mesh, mesh->elements[e].body, job->gaps[e], err));
        if (turn == 0)
            HYBEM_TRY(hybem_validate_places(&job->conditions, &job->discretisation.space, err));
        if (turn == 0 && panels && !job->sketchy)
            HYBEM_TRY(find_regions(job, err));
        HYBEM_TRY(plan_cuts(job, turn, &cut, err));
        if (!cut)
            break;
        HYBEM_TRY(hybem_panels_refine(&plan->panels, job->divisions, err));
    }
    settle_families(&plan->scene);
    plan->surface_errors =
        hybem_surface_errors_of(&plan->scene, &job->discretisation.mesh, job->gaps);
    HYBEM_TRY(hybem_validate_conditions(&job->conditions, &job->discretisation.mesh,
                                        job->sketchy ? NULL : plan->panels.regions.items, err));
    if (!panels || job->sketchy)
        return HYBEM_OK;
    HYBEM_TRY(find_features(job, err));
    return grade_panels(job, err);
}

static hybem_status init(hybem_mesh_plan *plan, const hybem_model *model, bool sketchy,
                         hybem_error *err)
{
    *plan = (hybem_mesh_plan){.narrowest = 1};
    mesher job = {.plan = plan, .model = model, .sketchy = sketchy};
    const hybem_status status = build(&job, err);
    hybem_conditions_free(&job.conditions);
    hybem_discretisation_free(&job.discretisation);
    HYBEM_FREE_ALL(job.gaps, job.divisions, job.neumann);
    return status;
}

hybem_status hybem_mesh_plan_init(hybem_mesh_plan *plan, const hybem_model *model, hybem_error *err)
{
    return init(plan, model, false, err);
}

hybem_status hybem_mesh_plan_agglomerate(hybem_mesh_plan *plan, const hybem_model *model,
                                         double most, hybem_error *err)
{
    *plan = (hybem_mesh_plan){0};
    HYBEM_TRY(add_bodies(plan, model, err));
    /* A narrow gap magnifies the error of flattening, which is then done again. */
    const double wanted = flattening_share * model->tolerance;
    double error = wanted;
    for (int turn = 0; turn == 0 || (turn == 1 && plan->surface_errors.flattening > 2 * wanted);
         turn++) {
        hybem_agglomeration_destroy(plan->agglomerated.all);
        HYBEM_TRY(hybem_agglomerated_mesh_init(&plan->agglomerated, model, &plan->scene, most,
                                               max2(error, least_flattening), err));
        plan->narrowest = plan->agglomerated.narrowest;
        plan->surface_errors =
            hybem_surface_errors_at(&plan->scene, plan->agglomerated.all, plan->narrowest);
        error *= wanted / max2(plan->surface_errors.flattening, wanted);
    }
    return HYBEM_OK;
}

hybem_status hybem_mesh_plan_sketch(hybem_mesh_plan *plan, const hybem_model *model,
                                    hybem_error *err)
{
    return init(plan, model, true, err);
}

void hybem_mesh_plan_free(hybem_mesh_plan *plan)
{
    hybem_features_free(&plan->features);
    hybem_panels_free(&plan->panels);
    hybem_agglomeration_destroy(plan->agglomerated.all);
    hybem_scene_free(&plan->scene);
}

hybem_status hybem_mesh_plan_discretise(const hybem_mesh_plan *plan,
                                        hybem_discretisation *discretisation, hybem_error *err)
{
    if (plan->agglomerated.all)
        return hybem_discretisation_init_agglomerates(discretisation, &plan->scene,
                                                      plan->agglomerated.all, err);
    return plan->panels.pieces.count > 0
               ? hybem_discretisation_init_panels(discretisation, &plan->scene, &plan->panels, err)
               : hybem_discretisation_init_splines(discretisation, &plan->scene, err);
}

double hybem_mesh_plan_surface_error(const hybem_mesh_plan *plan)
{
    const hybem_surface_errors *errors = &plan->surface_errors;
    return errors->seams + errors->meshing + errors->flattening + plan->misfit;
}

const char *hybem_mesh_plan_surface_advice(const hybem_mesh_plan *plan, double tolerance)
{
    const hybem_surface_errors *errors = &plan->surface_errors;
    if (plan->misfit > max2(errors->seams, errors->meshing))
        return "the borders between the regions cannot be followed more closely; ask for less";
    if (plan->agglomerated.all && errors->seams + errors->meshing < tolerance / 2)
        return "a body of many or crossing faces is integrated in single precision, which allows "
               "no better; ask for less";
    if (errors->meshing > errors->seams)
        return "Gmsh could not mesh the CAD file more accurately within its limits; remove the "
               "file's small features, or ask for less";
    return "the gaps along the surface's seams allow no better; export it with more digits";
}
