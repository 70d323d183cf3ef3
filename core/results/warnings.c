#include "results/warnings.h"

#include <stdio.h>

#include "mesh/openings.h"

/* From these on, a mesh as given is likely to be off by more than about a percent. */
static const double poor_identity = 0.02, narrow_gap = 0.2;

bool hybem_warn_of_given_mesh(hybem_solution *solution, double identity_error, double narrowest)
{
    const hybem_solver_report *solver = &solution->summary.solver;
    hybem_notes *notes = &solution->warnings;
    bool noted = true;
    if (!solver->converged && solver->method == HYBEM_METHOD_GMRES)
        noted &= hybem_notes_add(notes,
                                 "GMRES did not converge: the residual is %.2g after %d "
                                 "iterations, so do not trust these numbers; allow more "
                                 "iterations, or use the direct method or a better scheme",
                                 solver->residual, solver->iterations);
    if (!solver->converged && solver->method == HYBEM_METHOD_DIRECT)
        noted &= hybem_notes_add(notes,
                                 "the direct solve did not converge to the solver's tolerance: the "
                                 "residual is %.2g; the matrix may be nearly singular, so use "
                                 "more quadrature points",
                                 solver->residual);
    if (solver->fell_back)
        noted &= hybem_notes_add(notes,
                                 "GMRES stalled after %d iterations and LU took over; a matrix "
                                 "this badly conditioned is a sign of poor quadrature",
                                 solver->iterations);
    if (identity_error > poor_identity)
        noted &=
            hybem_notes_add(notes,
                            "the quadrature is poor on this mesh: at the worst point it misses "
                            "a known integral by %.2g %%; raise n0 or use a better scheme",
                            100 * identity_error);
    if (narrowest < narrow_gap)
        noted &= hybem_notes_add(notes,
                                 "a gap is only %.2g of a body's size, and a mesh as given may not "
                                 "resolve it; ask for a tolerance",
                                 narrowest);
    return noted;
}

static bool warn_of_unbounded_loads(hybem_solution *solution)
{
    const hybem_model *model = solution->setup.model;
    const hybem_vocabulary *words = &model->physics->words;
    for (int b = 0; b < model->body_count; b++)
        for (int k = 0; k < model->bodies[b].region_count; k++) {
            if (!hybem_integrals_of(&solution->results, b, k)->unbounded)
                continue;
            char whose[32] = "";
            if (model->listed)
                snprintf(whose, sizeof whose, " of body %d", b);
            return hybem_notes_add(
                &solution->warnings,
                "the given %s jumps at the border of region %d%s, so the %s of "
                "such regions would be infinite, and no number is given; to get one, let "
                "the %s change smoothly",
                words->fields[HYBEM_PRIMARY], k, whose, words->region_loads,
                words->fields[HYBEM_PRIMARY]);
        }
    return true;
}

/* Takes the number away too. */
static bool warn_of_probes_on_edges(hybem_solution *solution)
{
    const hybem_model *model = solution->setup.model;
    int count = 0, first = 0;
    for (int k = model->probe_count - 1; k >= 0; k--)
        if (solution->results.probes[k].on_edge) {
            solution->results.probes[first = k].values[HYBEM_AUXILIARY] = v3(NAN, NAN, NAN);
            count++;
        }
    return count == 0 || hybem_notes_add(&solution->warnings,
                                         "probe %d lies on a sharp edge, a sheet or a surface of "
                                         "many or crossing faces%s, where the %s "
                                         "has in general no single finite value, "
                                         "so none is given; to get one, move the probe off it",
                                         first, count > 1 ? ", as do others" : "",
                                         model->physics->words.fields[HYBEM_AUXILIARY]);
}

enum { PHRASE_SIZE = 200 };

/* "2 openings, the greatest 0.1 wide about (x, y, z)". Leaves the phrase empty if there is none. */
static bool describe_openings(const hybem_solution *solution, int b, char phrase[PHRASE_SIZE])
{
    const hybem_mesh *mesh = solution->setup.mesh;
    const hybem_geometry *geometry = &solution->setup.model->bodies[b].geometry;
    const hybem_surface_info *info = &geometry->surface->info;
    hybem_openings openings = geometry->surface->openings;
    const hybem_body *body = &mesh->bodies[b];
    double width = geometry->scale * hybem_box_width(&openings.widest);
    vec3 x = v3_step(body->middle, geometry->scale,
                     m3_apply(&body->rotation, hybem_box_center(openings.widest)));
    if (!info->closed && !hybem_is_first_order(info)) {
        if (!hybem_openings_find(mesh, b, &openings))
            return false;
        width = hybem_box_width(&openings.widest);
        x = hybem_box_center(openings.widest);
    }
    x = hybem_to_world(&mesh->placement, x);
    if (openings.count > 0)
        snprintf(phrase, PHRASE_SIZE, "%d opening%s, %s %.3g wide about (%.4g, %.4g, %.4g)",
                 openings.count, openings.count == 1 ? "" : "s",
                 openings.count == 1 ? "which is" : "the greatest", width, x.x, x.y, x.z);
    return true;
}

/* A part that is missing from a file looks just like a hole. */
static bool warn_of_open_body(hybem_solution *solution, int b)
{
    const hybem_model *model = solution->setup.model;
    const hybem_surface *surface = model->bodies[b].geometry.surface;
    char whose[32] = "", openings[PHRASE_SIZE] = "";
    if (model->listed)
        snprintf(whose, sizeof whose, " of body %d", b);
    if (!describe_openings(solution, b, openings))
        return false;
    if (surface->info.closed)
        return !*openings ||
               hybem_notes_add(&solution->warnings,
                               "the surface%s has %s; what was asked needs a side, so the body "
                               "was closed with flat faces, and the results and their estimate "
                               "are those of the closed body",
                               whose, openings);
    if (surface->solid_faces == surface->patches.count)
        return true;
    const bool has_volume = !isnan(surface->info.volume);
    return hybem_notes_add(
        &solution->warnings,
        "%sthe surface%s was solved as a sheet of no thickness with the %s on both sides%s%s%s%s",
        has_volume ? "a part of " : "", whose, model->physics->words.medium,
        has_volume ? ", and the volume is that of the closed parts alone" : "",
        *openings ? "; it has " : "", openings,
        *openings ? ", so check that no part is missing" : "");
}

/* A surface that several bodies share is named by the first of them. */
static bool warn_of_openings(hybem_solution *solution)
{
    const hybem_model *model = solution->setup.model;
    bool noted = true;
    for (int b = 0; b < model->body_count; b++) {
        const hybem_surface *surface = model->bodies[b].geometry.surface;
        int first = 0;
        while (model->bodies[first].geometry.surface != surface)
            first++;
        if (surface && first == b)
            noted &= warn_of_open_body(solution, b);
    }
    return noted;
}

bool hybem_warn_of_model(hybem_solution *solution)
{
    const hybem_model *model = solution->setup.model;
    const hybem_vocabulary *words = &model->physics->words;
    bool faceted = false, noted = true;
    for (int b = 0; b < model->body_count; b++) {
        const hybem_surface *surface = model->bodies[b].geometry.surface;
        faceted |= surface && surface->info.faceted;
    }
    if (faceted)
        noted &=
            hybem_notes_add(&solution->warnings,
                            "the mesh has flat faces, and was solved as that polyhedron; if they "
                            "stand for a curved body, the estimate does not include the faceting");
    noted &= warn_of_openings(solution) && warn_of_unbounded_loads(solution) &&
             warn_of_probes_on_edges(solution);
    if (solution->setup.floating)
        noted &= hybem_notes_add(&solution->warnings,
                                 "no %s is given, so the solution is open up to a %s; the mean %s "
                                 "of the container's surface was set to zero",
                                 words->fields[HYBEM_PRIMARY], words->modes, words->mean);
    return noted;
}
