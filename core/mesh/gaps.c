#include "mesh/gaps.h"

#include "base/work.h"

/* Heuristic. The search for a gap keeps its step while the width falls below `good_progress` of
 * the last, and ends at steps of `least_step` widths, or at a width of `contact` mesh tolerances.
 */
static const double good_progress = 0.9, least_step = 0.5, contact = 10;
enum { MOST_TURNS = 200 };
/* 1 - cos(angle) below which two directions are opposite. */
static const double opposite = 1e-7;

hybem_gap hybem_gap_at(const hybem_mesh *mesh, int element, vec3 x, double reach)
{
    hybem_host nearest;
    hybem_gap gap = {hybem_mesh_nearest_beyond(mesh, element, x, reach, &nearest), HYBEM_NOTHING,
                     x};
    if (nearest.element >= 0) {
        const hybem_element *other = &mesh->elements[nearest.element];
        const vec3 way = v3_unit(v3_sub(x, hybem_element_point(other, nearest.at)));
        gap.other = other->body;
        /* x is behind the other surface only if it lies straight against the normal. At a sharp
         * edge, where the normal is ambiguous, it never does. */
        if (!mesh->bodies[other->body].sheet &&
            v3_dot(hybem_element_normal(other, nearest.at), way) < -1 + opposite)
            gap.width = -gap.width;
    }
    const double height = hybem_plane_height(&mesh->wall, x);
    return hybem_plane_exists(&mesh->wall) && height < gap.width
               ? (hybem_gap){height, HYBEM_THE_WALL, x}
               : gap;
}

typedef struct {
    const hybem_mesh *mesh;
    hybem_gap *gaps;
} gap_search;

/* A pattern search, until its steps are short against the gap. */
static hybem_status search_element(void *shared, void *scratch, int e, hybem_error *err)
{
    (void)scratch;
    (void)err;
    const gap_search *job = shared;
    const hybem_element *element = &job->mesh->elements[e];
    hybem_gap best = hybem_gap_at(job->mesh, e, element->anchor, 2 * element->radius);
    double at[2] = {0, 0}, step = best.other == HYBEM_NOTHING ? 0 : 2.0 / 3;
    for (int turn = 0; turn < MOST_TURNS && step * element->radius > least_step * best.width &&
                       best.width > contact * job->mesh->tolerance;
         turn++) {
        const double from[2] = {at[0], at[1]}, before = best.width;
        for (int k = 0; k < 9; k += 1 + (k == 3)) {
            const int column = k % 3 - 1, row = k / 3 - 1;
            const double trial[2] = {clamp(from[0] + column * step, -1, 1),
                                     clamp(from[1] + row * step, -1, 1)};
            const hybem_gap gap = hybem_gap_at(job->mesh, e, hybem_element_point(element, trial),
                                               before + step * element->radius / 4);
            if (gap.width < best.width) {
                best = gap;
                at[0] = trial[0];
                at[1] = trial[1];
            }
        }
        step /= best.width < good_progress * before && turn > 0 ? 1 : 2;
    }
    job->gaps[e] = best;
    return HYBEM_OK;
}

hybem_status hybem_gaps_find(const hybem_mesh *mesh, hybem_gap *gaps, hybem_error *err)
{
    gap_search job = {mesh, gaps};
    return hybem_loop_run(&(hybem_loop){mesh->count, &job, .step = search_element},
                          (hybem_stage){0}, err);
}
