#include "operators/agglomerated/far_rule.h"

#include "base/fail.h"
#include "fmm/passes.h"
#include "operators/agglomerated/integrals.h"

static bool add_source(hybem_agglomerate_rule *rule, int owner, vec3 x, double share, double floor)
{
    const int count = rule->owners.count;
    if (!HYBEM_RESERVE(rule->sources, rule->capacity, count + 1))
        return false;
    rule->sources[count] = (hybem_source){{x.x, x.y, x.z}, floor * floor, .area = share};
    return hybem_ints_add(&rule->owners, owner);
}

static bool add_nodes(hybem_agglomerate_rule *rule, const hybem_agglomerate *own, int e,
                      double reach, const hybem_plane *wall)
{
    bool ok = true;
    for (int n = 0; n < own->node_count;) {
        const hybem_polygon_node *node = &own->nodes[n];
        const double radius = node->radius * own->radius;
        if (wall && !hybem_node_is_leaf(own, n) &&
            hybem_plane_height(wall, hybem_node_place(own, node->center)) < reach * radius) {
            n++;
            continue;
        }
        for (int k = 0; k < HYBEM_NODE_POINTS; k++)
            ok &= add_source(rule, e, hybem_node_place(own, node->points[k]),
                             (double)node->share / HYBEM_NODE_POINTS, HYBEM_FAR_FLOOR * radius);
        n = node->next;
    }
    return ok;
}

bool hybem_agglomerate_rule_init(hybem_agglomerate_rule *rule, const hybem_agglomeration *all,
                                 double reach, const hybem_plane *wall)
{
    bool ok = true;
    for (int e = 0; ok && e < all->count; e++) {
        const hybem_agglomerate *own = &all->items[e];
        ok = reach > 0
                 ? add_nodes(rule, own, e, reach, wall)
                 : add_source(rule, e, own->moments.centroid, 1, HYBEM_FAR_FLOOR * own->radius);
    }
    return ok;
}

void hybem_agglomerate_rule_free(hybem_agglomerate_rule *rule)
{
    HYBEM_FREE_ALL(rule->sources, rule->owners.items);
    *rule = (hybem_agglomerate_rule){0};
}

hybem_status hybem_agglomerate_rule_plan(const hybem_agglomerate_rule *rule,
                                         const hybem_kernel *kernel, hybem_plane wall,
                                         vec3 (*target)(const void *user, int index),
                                         const void *user, int count, double tolerance,
                                         hybem_fmm *plan, hybem_error *err)
{
    const int sources = rule->owners.count;
    *plan = (hybem_fmm){kernel, wall, sources, count, .tolerance = tolerance};
    hybem_cluster_point *points = NULL;
    if (!HYBEM_NEW(points, (size_t)sources + count))
        return HYBEM_NO_MEMORY(err);
    for (int s = 0; s < sources; s++)
        points[s] =
            (hybem_cluster_point){v3_load(rule->sources[s].x), sqrt(rule->sources[s].floor2), NULL};
    for (int t = 0; t < count; t++) {
        const vec3 x = target(user, t);
        points[sources + t].x =
            kernel->is_image ? v3_step(x, -2 * hybem_plane_height(&wall, x), wall.normal) : x;
    }
    const hybem_status status = hybem_fmm_init(plan, rule->sources, points, err);
    free(points);
    return status;
}

hybem_status hybem_agglomerate_rule_sum(const hybem_agglomerate_rule *rule, const hybem_fmm *plan,
                                        int rhs_count, const double *strengths, size_t step,
                                        double relaxation, double *out, hybem_stage stage,
                                        hybem_error *err)
{
    const size_t width = (size_t)rhs_count * plan->kernel->columns;
    double *spread = NULL;
    if (!HYBEM_NEW(spread, width * rule->owners.count))
        return HYBEM_NO_MEMORY(err);
    for (int s = 0; s < rule->owners.count; s++)
        for (size_t c = 0; c < width; c++)
            spread[s * width + c] =
                rule->sources[s].area * strengths[rule->owners.items[s] * step + c];
    const hybem_status status =
        hybem_fmm_sum(plan, rhs_count, spread, (int)width, relaxation, out, stage, err);
    free(spread);
    return status;
}
