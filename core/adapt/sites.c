#include "adapt/sites.h"

#include "base/fail.h"

/* A site's share is raised by this much, since the decay with distance is only a model. Fitted with
 * `./dev bench hunt`. */
static const double share_margin = 1.5;

typedef struct {
    vec3 x;
    double radius, error;
} ball;

typedef struct {
    ball *sites, *sources;
    int site_count, source_count;
    bool steep; /* an error's field falls as 1/r^2, and not as 1/r */
} site_map;

static double influence(const site_map *all, const ball *site, const ball *source)
{
    const vec3 r = v3_sub(site->x, source->x);
    const double reach = max2(site->radius, source->radius);
    const double square = reach * reach / max2(reach * reach, v3_dot(r, r));
    return all->steep ? square : sqrt(square);
}

static void list_sites(site_map *all, const hybem_setup *setup, const hybem_output *first,
                       int count)
{
    const hybem_mesh *mesh = setup->mesh;
    for (const hybem_output *own = first; own < first + count; own++) {
        if (own > first && own->owner == own[-1].owner)
            continue;
        if (!own->form) {
            const double *point = setup->model->probes + 3 * (size_t)own->owner;
            all->sites[all->site_count++] =
                (ball){.x = hybem_from_world(&mesh->placement, v3_load(point))};
        } else {
            const hybem_body *body = &mesh->bodies[own->owner];
            all->sites[all->site_count++] = (ball){body->middle, .radius = body->size};
        }
    }
}

/* Seen from other bodies, a body's elements act as one. */
static void list_sources(site_map *all, const hybem_mesh *mesh, bool probes, const double *errors)
{
    for (int e = 0; e < mesh->count; e++) {
        const hybem_body *body = hybem_body_of(mesh, e);
        if (probes || body->container)
            all->sources[all->source_count++] =
                (ball){mesh->elements[e].anchor, .radius = mesh->elements[e].radius};
        else if (e == body->first)
            all->sources[all->source_count++] = (ball){body->middle, .radius = body->size};
        all->sources[all->source_count - 1].error += errors[e];
    }
}

static double worst_share(const site_map *all)
{
    double total = 0, worst = 0;
    for (int s = 0; s < all->source_count; s++)
        total += all->sources[s].error;
#pragma omp parallel for
    for (int s = 0; s < all->source_count; s++) {
        double squares = 0;
        for (int k = 0; k < all->site_count; k++) {
            const double share = influence(all, &all->sites[k], &all->sources[s]);
            squares += share * share;
        }
        all->sources[s].error /= sqrt(squares);
    }
#pragma omp parallel for reduction(max : worst)
    for (int k = 0; k < all->site_count; k++) {
        double error = 0;
        for (int s = 0; s < all->source_count; s++)
            error += influence(all, &all->sites[k], &all->sources[s]) * all->sources[s].error;
        worst = max2(worst, error);
    }
    return worst > 0 ? min2(1, share_margin * worst / total) : 1;
}

hybem_status hybem_worst_site_share(const hybem_setup *setup, const hybem_outputs *outputs,
                                    hybem_range group, const double *errors, double *share,
                                    hybem_error *err)
{
    const hybem_mesh *mesh = setup->mesh;
    const hybem_output *first = outputs->items + group.first;
    *share = 1;
    if (group.count == 0 || first->owner == first[group.count - 1].owner)
        return HYBEM_OK;
    const bool probes = !first->form;
    /* Where all bodies are free, no error has a net load. */
    bool all_free = true;
    for (int b = 0; b < mesh->body_count; b++)
        all_free &= setup->roles[b] == HYBEM_FREE;
    site_map all = {.steep = probes || all_free};
    if (!HYBEM_NEW(all.sites, (size_t)group.count + mesh->count))
        return HYBEM_NO_MEMORY(err);
    all.sources = all.sites + group.count;
    list_sites(&all, setup, first, group.count);
    list_sources(&all, mesh, probes, errors);
    *share = worst_share(&all);
    free(all.sites);
    return HYBEM_OK;
}
