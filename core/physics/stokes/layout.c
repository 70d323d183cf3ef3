#include "physics/stokes/layout.h"

#include <string.h>

#include "base/fail.h"
#include "physics/stokes/admit.h"
#include "physics/stokes/regions/borders.h"
#include "physics/stokes/regions/junctions.h"

/* Fewer twins gain more from being refined each for itself. */
enum { LEAST_FAMILY = 8, MOST_TURNS = 16 };
/* Beside a gap that widens by `widening` along them, panels are halved until their half-sides are
 * `gap_lengths` times the length over which the flow varies. They start at GAP_DEGREE. These gave
 * the least times for a sphere near a wall. */
static const double widening = 3, gap_lengths = 2.2;
enum { GAP_DEGREE = 3 };

typedef struct {
    hybem_layout *layout;
    const hybem_problem *problem;
    hybem_conditions conditions;
    hybem_discretisation discretisation;
    hybem_gap *gaps;
    hybem_division *divisions;
    bool *tractions; /* by element */
    bool sketchy;    /* the panels are not cut along the borders, and have no regions */
} workshop;

static hybem_status add_bodies(hybem_layout *layout, const hybem_problem *problem, hybem_error *err)
{
    hybem_scene *scene = &layout->scene;
    const bool panels = hybem_problem_uses_panels(problem);
    HYBEM_TRY(hybem_scene_init(scene, hybem_body_count(problem), err));
    for (int b = 0; b < hybem_body_count(problem); b++) {
        const hybem_problem_body body = hybem_body_at(problem, b);
        const hybem_geometry geometry = hybem_starting_geometry(problem, b, panels);
        hybem_forecast forecast;
        HYBEM_TRY(hybem_body_forecast(problem, b, panels, &forecast, err));
        HYBEM_TRY(hybem_of_body(problem->body_count, b,
                                hybem_scene_add(scene, &geometry, body.container, err), err));
        hybem_body *part = &scene->bodies[b];
        const hybem_geometry first = hybem_body_at(problem, part->prototype).geometry;
        if (!panels || body.boundary.region_count ||
            body.boundary.kind == HYBEM_BOUNDARY_TRACTION || first.degree != body.geometry.degree ||
            first.level != body.geometry.level)
            part->prototype = -1;
        scene->geometries[b].degree = body.geometry.degree;
        if (panels)
            HYBEM_TRY(hybem_panels_add(&layout->panels, scene, b,
                                       0.01 * hybem_problem_tolerance(problem), forecast.degree,
                                       err));
    }
    const vec3 normal = v3_unit(v3_load(problem->wall.normal));
    scene->wall = (hybem_plane){
        normal, v3_dot(normal, hybem_from_world(&scene->frame, v3_load(problem->wall.point)))};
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

/* The flow in a gap g between bodies of size a varies over sqrt(g a), unless their surfaces run
 * side by side. The halves of a panel need fewer degrees than it did. */
static void plan_for_gap(const workshop *shop, int e, hybem_division divisions[2])
{
    const hybem_mesh *mesh = &shop->discretisation.mesh;
    const hybem_gap *gap = &shop->gaps[e];
    const int body = mesh->elements[e].body;
    if (gap->other == HYBEM_NOTHING)
        return;
    const hybem_geometry asked = hybem_body_at(shop->problem, body).geometry;
    const double size = hybem_size_at_gap(mesh, body, gap);
    const double width = max2(gap->width, 1e-6 * size);
    shop->layout->narrowest = min2(shop->layout->narrowest, width / size);
    const hybem_frame middle = hybem_element_frame(&mesh->elements[e], (double[]){0, 0});
    const bool open = asked.degree == 0 && hybem_problem_tolerance(shop->problem) > 0;
    for (int d = 0; d < 2 && asked.level < 0; d++)
        if (v3_norm(middle.tangent[d]) > gap_lengths * sqrt(width * (size + width)) &&
            gap_widens(mesh, e, d, gap, width))
            divisions[d] = hybem_halved(
                min_int(divisions[d].degree[0], open ? GAP_DEGREE : HYBEM_MAX_DEGREE), 0.5);
}

static hybem_status plan_cuts(workshop *shop, int turn, bool *any, hybem_error *err)
{
    const hybem_mesh *mesh = &shop->discretisation.mesh;
    free(shop->divisions);
    if (!HYBEM_NEW(shop->divisions, 2 * (size_t)mesh->count))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < mesh->count; e++) {
        hybem_division *divisions = shop->divisions + 2 * (size_t)e;
        const int body = mesh->elements[e].body;
        for (int d = 0; d < 2; d++)
            divisions[d] = hybem_undivided(shop->discretisation.space.shapes[e].degree[d]);
        if (shop->gaps)
            plan_for_gap(shop, e, divisions);
        if (!shop->sketchy && shop->conditions.bodies[body].given.region_count > 0)
            hybem_plan_for_junctions(mesh, shop->layout->panels.regions.items, e, divisions);
        if (divisions[0].count * divisions[1].count > 1) {
            shop->layout->scene.bodies[body].prototype = -1;
            *any = shop->discretisation.space.panels && turn < MOST_TURNS;
        }
    }
    return HYBEM_OK;
}

static hybem_status survey(workshop *shop, hybem_error *err)
{
    const hybem_mesh *mesh = &shop->discretisation.mesh;
    hybem_discretisation_free(&shop->discretisation);
    HYBEM_TRY(hybem_layout_discretise(shop->layout, &shop->discretisation, err));
    hybem_scene_keep_sizes(&shop->layout->scene, mesh);
    if (!hybem_mesh_has_gaps(mesh))
        return HYBEM_OK;
    free(shop->gaps);
    return HYBEM_NEW(shop->gaps, mesh->count) ? hybem_gaps_find(mesh, shop->gaps, err)
                                              : HYBEM_NO_MEMORY(err);
}

/* Each family gets as its twin the first member that is left. */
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

static hybem_status squeeze(workshop *shop, hybem_error *err)
{
    const hybem_mesh *mesh = &shop->discretisation.mesh;
    if (!HYBEM_NEW(shop->tractions, mesh->count))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < mesh->count; e++)
        shop->tractions[e] = hybem_gives_traction(&shop->conditions, mesh->elements[e].body,
                                                  shop->layout->panels.regions.items[e]);
    return hybem_panels_grade(&shop->layout->panels, &shop->layout->scene, mesh, shop->tractions,
                              err);
}

static hybem_status find_regions(workshop *shop, hybem_error *err)
{
    hybem_layout *layout = shop->layout;
    HYBEM_TRY(hybem_panels_find_regions(&layout->panels, shop->problem, &shop->conditions,
                                        &shop->discretisation.mesh, &layout->misfit, err));
    return layout->panels.pieces.count > shop->discretisation.mesh.count ? survey(shop, err)
                                                                         : HYBEM_OK;
}

static hybem_status find_features(workshop *shop, hybem_error *err)
{
    static const double given_mesh_tolerance = 1e-7;
    const double tolerance = hybem_problem_tolerance(shop->problem);
    const int *regions = shop->layout->panels.regions.items;
    hybem_conditions_find_datum(&shop->conditions, &shop->discretisation.mesh, regions);
    return hybem_features_find(&shop->layout->features, &shop->conditions,
                               &shop->discretisation.mesh, regions,
                               tolerance > 0 ? tolerance / 10 : given_mesh_tolerance, err);
}

static hybem_status lay_out(workshop *shop, hybem_error *err)
{
    hybem_layout *layout = shop->layout;
    const hybem_problem *problem = shop->problem;
    HYBEM_TRY(add_bodies(layout, problem, err));
    HYBEM_TRY(hybem_conditions_init(&shop->conditions, problem, &layout->scene, err));
    const bool panels = layout->panels.pieces.count > 0;
    const bool plain = hybem_problem_is_lone(problem) && !shop->conditions.varies;
    for (int turn = 0; panels || !plain; turn++) {
        bool cut = false;
        HYBEM_TRY(survey(shop, err));
        if (shop->gaps)
            HYBEM_TRY(hybem_validate_gaps(&shop->conditions, &shop->discretisation.mesh, shop->gaps,
                                          err));
        if (turn == 0)
            HYBEM_TRY(hybem_validate_places(&shop->conditions, &shop->discretisation.space, err));
        if (turn == 0 && panels && !shop->sketchy)
            HYBEM_TRY(find_regions(shop, err));
        HYBEM_TRY(plan_cuts(shop, turn, &cut, err));
        if (!cut)
            break;
        HYBEM_TRY(hybem_panels_refine(&layout->panels, shop->divisions, err));
    }
    settle_families(&layout->scene);
    layout->surface_errors =
        hybem_surface_errors_of(&layout->scene, &shop->discretisation.mesh, shop->gaps);
    HYBEM_TRY(hybem_validate_conditions(&shop->conditions, &shop->discretisation.mesh,
                                        shop->sketchy ? NULL : layout->panels.regions.items, err));
    if (!panels || shop->sketchy)
        return HYBEM_OK;
    HYBEM_TRY(find_features(shop, err));
    return squeeze(shop, err);
}

static hybem_status init(hybem_layout *layout, const hybem_problem *problem, bool sketchy,
                         hybem_error *err)
{
    *layout = (hybem_layout){.narrowest = 1};
    workshop shop = {.layout = layout, .problem = problem, .sketchy = sketchy};
    const hybem_status status = lay_out(&shop, err);
    hybem_conditions_free(&shop.conditions);
    hybem_discretisation_free(&shop.discretisation);
    free(shop.gaps);
    free(shop.divisions);
    free(shop.tractions);
    return status;
}

hybem_status hybem_layout_init(hybem_layout *layout, const hybem_problem *problem, hybem_error *err)
{
    return init(layout, problem, false, err);
}

hybem_status hybem_layout_sketch(hybem_layout *layout, const hybem_problem *problem,
                                 hybem_error *err)
{
    return init(layout, problem, true, err);
}

hybem_status hybem_layout_check(const hybem_problem *problem, double *narrowest, hybem_error *err)
{
    hybem_layout layout;
    hybem_error own = {0};
    hybem_status status = hybem_layout_sketch(&layout, problem, &own);
    *narrowest = layout.narrowest;
    hybem_layout_free(&layout);
    /* A container's balance, which names the whole boundary, may hang on a region that the sketch
     * has missed. */
    const char *last = strrchr(own.field, '/');
    if (status != HYBEM_OK && last && strcmp(last, "/boundary") == 0) {
        status = hybem_layout_init(&layout, problem, &own);
        hybem_layout_free(&layout);
    }
    if (status != HYBEM_OK && err)
        *err = own;
    return status;
}

void hybem_layout_free(hybem_layout *layout)
{
    hybem_features_free(&layout->features);
    hybem_panels_free(&layout->panels);
    hybem_scene_free(&layout->scene);
}

hybem_status hybem_layout_discretise(const hybem_layout *layout,
                                     hybem_discretisation *discretisation, hybem_error *err)
{
    return layout->panels.pieces.count > 0
               ? hybem_discretisation_init_panels(discretisation, &layout->scene, &layout->panels,
                                                  err)
               : hybem_discretisation_init_splines(discretisation, &layout->scene, err);
}

double hybem_layout_surface_error(const hybem_layout *layout)
{
    return layout->surface_errors.seams + layout->surface_errors.meshing + layout->misfit;
}

const char *hybem_layout_surface_advice(const hybem_layout *layout)
{
    const hybem_surface_errors *errors = &layout->surface_errors;
    if (layout->misfit > max2(errors->seams, errors->meshing))
        return "the borders between the regions cannot be followed more closely; ask for less";
    if (errors->meshing > errors->seams)
        return "Gmsh could not mesh the CAD file more accurately within its limits; remove the "
               "file's small features, or ask for less";
    return "the gaps along the surface's seams allow no better; export it with more digits";
}
