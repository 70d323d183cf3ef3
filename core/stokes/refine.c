#include "stokes/refine.h"

enum { LAYER_DEGREE = 2 };
/* Below this decay the traction is taken to be singular on the panel, or close to it. */
static const double smooth_decay = 1.75;

static double share(const hybem_indicator *indicator, bool probes)
{
    return probes ? indicator->probes : indicator->loads;
}

/* The level to which the largest shares must be brought down for `aim` of their sum to stay. */
static double level_for(const hybem_indicator *indicators, int count, bool probes, double aim)
{
    double total = 0;
    for (int k = 0; k < count; k++)
        total += share(&indicators[k], probes);
    if (aim >= 1 || !(total > 0))
        return INFINITY;
    double low = aim * total / count, high = total;
    for (int turn = 0; turn < 20; turn++) {
        const double level = sqrt(low) * sqrt(high);
        double sum = 0;
        for (int k = 0; k < count; k++)
            sum += min2(share(&indicators[k], probes), level);
        *(sum > aim * total ? &high : &low) = level;
    }
    return low;
}

/* Layers that shrink toward the singular ends. At an edge, each about halves the residual. */
static hybem_division grade(const bool singular[2], double gain, int degree, bool may_raise)
{
    const double ratio = 0.15;
    const int layers =
        (int)clamp(ceil(gain / log(2.6) - 0.3), 1, singular[0] && singular[1] ? 2 : 3);
    hybem_division division = {0};
    for (int depth = singular[0] * layers; depth >= -singular[1] * layers; depth--) {
        division.degree[division.count++] =
            may_raise && depth ? min_int(degree, LAYER_DEGREE + layers - abs(depth) + degree / 5)
                               : degree;
        division.cuts[division.count] = depth > 0 ? pow(ratio, depth) : 1 - pow(ratio, 1 - depth);
    }
    division.cuts[division.count] = 1;
    return division;
}

static hybem_division cut_evenly(int parts, int degree)
{
    hybem_division division = {.count = parts};
    for (int k = 0; k < parts; k++) {
        division.cuts[k + 1] = (k + 1.0) / parts;
        division.degree[k] = degree;
    }
    return division;
}

/* `gain` is the logarithm of the factor by which the residual should fall. */
static hybem_division divide(const hybem_indicator *indicator, double gain, int degree,
                             hybem_aim aim)
{
    const double rate = log(max2(indicator->decay, 1.2));
    /* The decay is trusted only about as far beyond the degree as it was seen below it. */
    const int raised = degree + (int)clamp(ceil(gain / rate - 0.1), 1, degree < 3 ? 2 : degree);
    const bool smooth = indicator->decay >= smooth_decay;
    if (aim.may_raise && (!aim.may_cut || (smooth && degree < HYBEM_MAX_DEGREE - 2 &&
                                           raised <= HYBEM_MAX_DEGREE + 2)))
        return hybem_undivided(min_int(raised, HYBEM_MAX_DEGREE));
    if (!aim.may_cut)
        return hybem_undivided(degree);
    /* A smooth residual has about a quarter of its energy at each end. */
    const double *ends = indicator->ends;
    const bool singular[2] = {ends[0] > 0.25, ends[1] > 0.25};
    if (!smooth && singular[0] * ends[0] + singular[1] * ends[1] > 0.72)
        return grade(singular, gain, degree, aim.may_raise);
    if (!aim.may_raise)
        return cut_evenly((int)clamp(ceil(exp(gain / (degree + 1))), 2, 4), degree);
    /* On half the panel, a singularity is up to twice as far away. */
    const double halved = asinh(1.6 * sinh(rate));
    const int most = min_int(degree + (smooth ? 4 : 2), HYBEM_MAX_DEGREE - 4);
    return cut_evenly(
        2, (int)clamp(ceil((degree * rate + gain) / halved), min_int(degree, most), most));
}

static int nodes_along(const hybem_division *division)
{
    int nodes = 0;
    for (int k = 0; k < division->count; k++)
        nodes += division->degree[k] + 1;
    return nodes;
}

/* A side much shorter than this would be taken for a pole. */
static bool long_enough(const hybem_mesh *mesh, int e, int d)
{
    const hybem_frame middle = hybem_element_frame(&mesh->elements[e], (double[]){0, 0});
    return v3_norm(middle.tangent[d]) > 1000 * mesh->tolerance;
}

void hybem_unite_twins(const hybem_scene *scene, const hybem_mesh *mesh,
                       hybem_indicator *indicators)
{
    for (int turn = 0; turn < 2; turn++)
        for (int k = 0; k < 2 * mesh->count; k++) {
            const int b = mesh->elements[k / 2].part, twin = scene->parts[b].twin;
            if (twin < 0)
                continue;
            hybem_indicator *own = &indicators[k],
                            *first = own + 2 * (mesh->parts[twin].first - mesh->parts[b].first);
            const double probes = max2(own->probes, first->probes);
            if (turn == 0 && own->loads > first->loads)
                *first = *own;
            first->probes = probes;
            first->decay = max2(first->decay, smooth_decay);
            *own = *first;
        }
}

double hybem_plan_refinement(const hybem_problem *problem, const hybem_space *space,
                             const hybem_indicator *indicators, hybem_aim aim,
                             hybem_division *divisions)
{
    const int count = 2 * space->mesh->count;
    const double loads = level_for(indicators, count, false, aim.loads);
    const double probes = level_for(indicators, count, true, aim.probes);
    double nodes = 0;
    for (int k = 0; k < count; k++) {
        const int degree = space->shapes[k / 2].degree[k % 2];
        const double excess =
            max2(sqrt(indicators[k].loads / loads), indicators[k].probes / probes);
        const hybem_mesh *mesh = space->mesh;
        const hybem_geometry asked = hybem_body_at(problem, mesh->elements[k / 2].part).geometry;
        hybem_aim own = aim;
        own.may_cut = asked.level < 0 && long_enough(mesh, k / 2, k % 2);
        own.may_raise = asked.degree == 0;
        divisions[k] =
            excess > 1 ? divide(&indicators[k], log(excess), degree, own) : hybem_undivided(degree);
        if (k % 2)
            nodes += nodes_along(&divisions[k - 1]) * nodes_along(&divisions[k]);
    }
    return nodes;
}
