#include "adapt/refine.h"

/* The numbers here gave the fewest unknowns for the cube, the cone and the gaps of
 * `./dev bench truth`. */

/* Toward a singular end, each layer is `layer_ratio` of the one before, and lowers the residual by
 * `layer_gain`. The innermost has LAYER_DEGREE. */
static const double layer_ratio = 0.15, layer_gain = 2.6;
enum { LAYER_DEGREE = 2 };
/* A slower decay is taken as this. A need of this part of a layer, or of a degree, is ignored. */
static const double slowest_decay = 1.2, spare_layer = 0.3, spare_degree = 0.1;
/* An end is singular from this share of the residual on; layers pay if such ends hold this much. */
static const double singular_share = 0.25, layered_share = 0.72;
/* On half the panel, a singularity is about this many times as far away. */
static const double halving_gain = 1.6;
/* Below this degree, a slow decay is no sign of a singularity. */
enum { TELLING_DEGREE = 6 };
/* The residual of a smooth field has a quarter to a half of its weight at each end. */
static const double lopsided_share = 0.6;

/* What the request leaves open of a body's mesh. */
typedef struct {
    bool may_cut, may_raise;
} freedom;

/* Layers that shrink toward the singular ends.  */
static hybem_division grade(const bool singular[2], double gain, int degree, bool may_raise)
{

    const int layers = (int)clamp(ceil(gain / log(layer_gain) - spare_layer), 1,
                                  singular[0] && singular[1] ? 2 : 3);
    hybem_division division = {0};
    for (int depth = singular[0] * layers; depth >= -singular[1] * layers; depth--) {
        division.degree[division.count++] =
            !may_raise ? degree
            : depth    ? min_int(degree, LAYER_DEGREE + layers - abs(depth) + degree / 5)
                       : min_int(degree + (layers > 1), HYBEM_MAX_DEGREE);
        division.cuts[division.count] =
            depth > 0 ? pow(layer_ratio, depth) : 1 - pow(layer_ratio, 1 - depth);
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

/* `gain` is the logarithm of the factor by which the residual and its weight should each fall. */
static hybem_division divide(const hybem_mark *mark, double gain, int degree, freedom allowed)
{
    const double rate = log(max2(mark->decay, slowest_decay));
    /* The decay is trusted only about as far beyond the degree as it was seen below it. */
    const int raised =
        degree + (int)clamp(ceil(gain / rate - spare_degree), 1, degree < 3 ? 2 : degree);
    const double *ends = mark->ends;
    const bool lopsided = max2(ends[0], ends[1]) > lopsided_share;
    const bool smooth =
        mark->smooth || mark->decay >= HYBEM_SMOOTH_DECAY || (!lopsided && degree < TELLING_DEGREE);
    if (allowed.may_raise && (!allowed.may_cut || (smooth && degree < HYBEM_MAX_DEGREE - 2 &&
                                                   raised <= HYBEM_MAX_DEGREE + 2)))
        return hybem_undivided(min_int(raised, HYBEM_MAX_DEGREE));
    if (!allowed.may_cut)
        return hybem_undivided(degree);
    const bool singular[2] = {ends[0] > singular_share, ends[1] > singular_share};
    if (!smooth && singular[0] * ends[0] + singular[1] * ends[1] > layered_share)
        return grade(singular, gain, degree, allowed.may_raise);
    if (!allowed.may_raise)
        return cut_evenly((int)clamp(ceil(exp(gain / (degree + 1))), 2, 4), degree);

    const double halved = asinh(halving_gain * sinh(rate));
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

double hybem_plan_refinement(const hybem_model *model, const hybem_space *space,
                             const hybem_mark *marks, hybem_division *divisions)
{
    const hybem_mesh *mesh = space->mesh;
    double nodes = 0;
    for (int k = 0; k < 2 * mesh->count; k++) {
        const int degree = space->shapes[k / 2].degree[k % 2];
        const hybem_geometry asked = model->bodies[mesh->elements[k / 2].body].geometry;
        const freedom allowed = {asked.level < 0 && long_enough(mesh, k / 2, k % 2),
                                 asked.degree == 0};
        divisions[k] = marks[k].reduction > 1
                           ? divide(&marks[k], log(marks[k].reduction) / 2, degree, allowed)
                           : hybem_undivided(degree);
        if (k % 2)
            nodes += nodes_along(&divisions[k - 1]) * nodes_along(&divisions[k]);
    }
    return nodes;
}
