#include "adapt/marking.h"

#include <string.h>

#include "base/fail.h"

/* These were fitted with `./dev bench truth`. */

/* Where the degree is too low to show the decay. */
static const double assumed_decay = 3;
/* An error that must fall at all is asked to fall to this share, or the step would be wasted. */
static const double least_fall = 0.35;
/* Panels whose normals agree this well lie beside each other, not opposite. */
static const double parallel_cosine = 0.9;

/* The threshold to which the largest shares must be brought down for `aim` of their sum to stay. */
static double threshold_for(const double *shares, int count, double aim)
{
    double total = 0;
    for (int k = 0; k < count; k++)
        total += shares[k];
    if (!(total > 0 && total < INFINITY))
        return INFINITY;
    double low = aim * total / count, high = total;
    for (int turn = 0; turn < 20; turn++) {
        const double threshold = sqrt(low) * sqrt(high);
        double sum = 0;
        for (int k = 0; k < count; k++)
            sum += min2(shares[k], threshold);
        *(sum > aim * total ? &high : &low) = threshold;
    }
    return low;
}

/* The same element and direction on its body's prototype, or k itself. */
static int on_prototype(const hybem_scene *scene, const hybem_mesh *mesh, int k)
{
    const int b = mesh->elements[k / 2].body, prototype = scene->bodies[b].prototype;
    return prototype < 0 ? k : k + 2 * (mesh->bodies[prototype].first - mesh->bodies[b].first);
}

static double decay_of(double seen)
{
    return seen > 0 ? seen : assumed_decay;
}

/* `shares` has room for two numbers for each element. */
static void mark_group(const hybem_estimate *estimate, const hybem_solved_step *step,
                       const hybem_scene *scene, int group, double fall, double *shares,
                       hybem_mark *marks)
{
    const hybem_mesh *mesh = step->setup->mesh;
    const double *own = estimate->groups[group].shares;
    const int count = 2 * mesh->count;
    memset(shares, 0, (size_t)count * sizeof *shares);
    for (int k = 0; k < count; k++)
        shares[on_prototype(scene, mesh, k)] = max2(shares[on_prototype(scene, mesh, k)], own[k]);
    for (int k = 0; k < count; k++)
        shares[k] = shares[on_prototype(scene, mesh, k)];
    const double threshold = threshold_for(shares, count, fall);
    for (int k = 0; k < count; k++) {
        const int e = k / 2, d = k % 2;
        const hybem_weight *weight = &step->weights->items[(size_t)group * mesh->count + e];
        const double *ends = step->residuals->elements[e].ends[d];
        const double decay = decay_of(step->weights->decays[e][d]);
        hybem_mark *mark = &marks[on_prototype(scene, mesh, k)];
        if (own[k] / threshold > mark->reduction)
            *mark = (hybem_mark){own[k] / threshold,
                                 sqrt(decay_of(weight->decay[d]) * decay),
                                 decay >= HYBEM_SMOOTH_DECAY,
                                 {ends[0], ends[1]}};
    }
}

static hybem_mark turned(hybem_mark mark, int sign)
{
    return (hybem_mark){
        mark.reduction, mark.decay, mark.smooth, {mark.ends[sign < 0], mark.ends[sign > 0]}};
}

/* Across a thin part or a gap, all panels of a bundle get the mark of the worst. */
static void unite_facing(const hybem_facing *facing, const hybem_setup *setup, hybem_mark *marks)
{
    for (int turn = 0; turn < 2; turn++)
        for (int k = 0; k < 2 * setup->mesh->count; k++) {
            hybem_mark *leader = &marks[facing[k].leader];
            const hybem_element *elements = setup->mesh->elements;
            if (v3_dot(hybem_panel_axes(&elements[k / 2], 3).row[2],
                       hybem_panel_axes(&elements[facing[k].leader / 2], 3).row[2]) >
                parallel_cosine)
                continue;
            if (turn == 0 && marks[k].reduction > leader->reduction)
                *leader = turned(marks[k], facing[k].sign);
            marks[k] = turned(*leader, facing[k].sign);
        }
}

hybem_status hybem_mark_elements(const hybem_estimate *estimate, const hybem_solved_step *step,
                                 const hybem_scene *scene, double aim, double boldest,
                                 hybem_mark *marks, hybem_error *err)
{
    const hybem_mesh *mesh = step->setup->mesh;
    double *shares = NULL;
    if (!HYBEM_NEW(shares, 2 * (size_t)mesh->count))
        return HYBEM_NO_MEMORY(err);
    memset(marks, 0, 2 * (size_t)mesh->count * sizeof *marks);
    for (int g = 0; g < estimate->group_count; g++) {
        const hybem_error_parts *parts = &estimate->groups[g].parts;
        const double fall = aim / (parts->mesh + parts->sampling);
        /* The next step may not earn as much credit. */
        const double cautious = fall * sqrt(estimate->groups[g].credit);
        if (fall < 1)
            mark_group(estimate, step, scene, g,
                       clamp(cautious, boldest, max2(boldest, least_fall)), shares, marks);
    }
    free(shares);
    unite_facing(estimate->facing, step->setup, marks);
    /* Each congruent body has its neighbours elsewhere, so their degrees are raised before they are
     * cut. */
    for (int k = 0; k < 2 * mesh->count; k++) {
        marks[k] = marks[on_prototype(scene, mesh, k)];
        if (scene->bodies[mesh->elements[k / 2].body].prototype >= 0)
            marks[k].decay = max2(marks[k].decay, HYBEM_SMOOTH_DECAY);
    }
    return HYBEM_OK;
}
