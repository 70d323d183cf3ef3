#include "agglomerates/agglomerate.h"

#include <string.h>

#include "base/random.h"
#include "base/tree.h"

enum { LEAF_POLYGONS = 3 };
/* A stratum counts as at most this many times longer than wide in the finest wavelets. In a more
 * slender one, the samples differ mostly by their places across it, where a wavelet would have the
 * energy of a stout one. */
static const double stout_ratio = 3;
/* The weights are not fitted along an axis that is shorter than about this share of the longest. */
static const double fitted_share = 0.03;

/* What a node tells its parent. */
typedef struct {
    hybem_moments moments;
    mat3 factor; /* of the covariance */
    double radius;
    double roughness, depth; /* of a stratum; see hybem_wavelet */
} subtree;

typedef struct {
    hybem_agglomerate *own;
    int strata, wavelets;
    bool failed;
} builder;

static void narrow(float *out, vec3 x)
{
    for (int c = 0; c < 3; c++)
        out[c] = (float)x.at[c];
}

/* -1 when out of memory. */
static int open_node(builder *job, int first)
{
    hybem_agglomerate *own = job->own;
    job->failed =
        job->failed || !HYBEM_RESERVE(own->nodes, own->node_capacity, own->node_count + 1);
    if (job->failed)
        return -1;
    own->nodes[own->node_count].first = first;
    return own->node_count++;
}

/* The rule's points are the corners of a tetrahedron. On a rectangle they are Gauss's. */
static void close_node(hybem_agglomerate *own, int index, int end, subtree *below)
{
    hybem_polygon_node *node = &own->nodes[index];
    const double unit = 1 / own->radius;
    const vec3 center = v3_sub(below->moments.centroid, own->moments.centroid);
    below->factor = hybem_symmetric_factor(below->moments.covariance);
    narrow(node->center, v3_scale(unit, center));
    node->radius = (float)(unit * below->radius);
    node->share = (float)(below->moments.area / own->moments.area);
    for (int k = 0; k < HYBEM_NODE_POINTS; k++)
        narrow(node->points[k],
               v3_scale(unit, v3_add(center, m3_apply_transposed(&below->factor,
                                                                 hybem_tetrahedron_corner(k)))));
    node->count = end - node->first;
    node->next = own->node_count;
}

static double radius_of(const hybem_polygon *polygons, int count, vec3 center)
{
    double radius = 0;
    for (const hybem_polygon *p = polygons; p < polygons + count; p++) {
        const vec3 arm = v3_sub(p->centroid, center);
        const double room = max2(radius - p->radius, 0);
        for (int k = 0; v3_dot(arm, arm) >= room * room && k < p->count; k++)
            radius = max2(radius, v3_distance(p->corners[k], center));
    }
    return radius;
}

static subtree join(const subtree halves[2])
{
    subtree whole = {.moments = hybem_moments_joined(&halves[0].moments, &halves[1].moments)};
    for (const subtree *half = halves; half < halves + 2; half++)
        whole.radius = max2(whole.radius, half->radius + v3_distance(half->moments.centroid,
                                                                     whole.moments.centroid));
    return whole;
}

/* Puts those first whose centroids lie below the middle of their box, and counts them. An uneven
 * result is evened out by count, which keeps the tree shallow. */
static int partition(hybem_polygon *polygons, int count)
{
    hybem_box box = hybem_box_empty();
    for (int k = 0; k < count; k++)
        hybem_box_add(&box, (hybem_box){polygons[k].centroid, polygons[k].centroid});
    const vec3 sides = v3_sub(box.high, box.low);
    const int axis = sides.z > max2(sides.x, sides.y) ? 2 : sides.y > sides.x;
    const double middle = hybem_box_center(box).at[axis];
    int low = 0;
    for (int high = count; low < high;) {
        if (polygons[low].centroid.at[axis] < middle) {
            low++;
        } else if (polygons[--high].centroid.at[axis] < middle) {
            const hybem_polygon swapped = polygons[low];
            polygons[low++] = polygons[high];
            polygons[high] = swapped;
        }
    }
    return min_int(max_int(low, 1 + count / 16), count - 1 - count / 16);
}

static subtree build_below_stratum(builder *job, int first, int count)
{
    hybem_polygon *polygons = job->own->pieces.items + first;
    const int node = open_node(job, first);
    subtree whole = {0};
    if (node < 0)
        return whole;
    if (count <= LEAF_POLYGONS) {
        whole.moments = hybem_polygons_moments(polygons, count);
        whole.radius = radius_of(polygons, count, whole.moments.centroid);
    } else {
        const int lower = partition(polygons, count);
        subtree halves[2] = {build_below_stratum(job, first, lower)};
        halves[1] = build_below_stratum(job, first + lower, count - lower);
        whole = join(halves);
    }
    close_node(job->own, node, first + count, &whole);
    return whole;
}

/* Waves of the deviation d and the slope s have the wavenumber s / d. Times the stratum's own
 * deviation that is 2.2 on a smooth cap, and about `smooth` at an edge, which the wavelets see
 * well. */
static void measure_roughness(const hybem_polygons *set, subtree *stratum, double *thickness)
{
    static const double smooth = 3.2, steepest = 6;
    const vec3 *rows = stratum->factor.row;
    const vec3 normal = v3_unit(v3_cross(rows[0], rows[1]));
    /* The rows of a factor are not orthogonal, but their triple product is that of the deviations.
     */
    const double deviation = fabs(v3_dot(normal, rows[2]));
    double square = 0;
    for (const hybem_polygon *p = set->items; p < set->items + set->count; p++) {
        const double cosine = v3_dot(normal, hybem_polygon_normal(p));
        square += p->area * max2(1 / max2(cosine * cosine, 1 / (1 + steepest)) - 1, 0);
    }
    const double slope = sqrt(square / stratum->moments.area);
    *thickness = 2 * deviation;
    stratum->depth = deviation * slope;
    stratum->roughness = deviation > 0 ? max2(slope * v3_norm(rows[1]) / deviation - smooth, 0) : 0;
}

static subtree build_stratum(builder *job, const hybem_polygons *set)
{
    hybem_agglomerate *own = job->own;
    const int first = own->pieces.count;
    job->failed |= !HYBEM_RESERVE(own->pieces.items, own->pieces.capacity, first + set->count);
    if (job->failed)
        return (subtree){0};
    memcpy(own->pieces.items + first, set->items, (size_t)set->count * sizeof *set->items);
    own->pieces.count += set->count;
    own->strata[job->strata] = own->node_count;
    subtree whole = build_below_stratum(job, first, set->count);
    measure_roughness(set, &whole, &own->thickness[job->strata++]);
    return whole;
}

/* The mean of 1 / r over all pairs of points of a Gaussian blob with the deviations a > b > c is
 * R_F(a^2, b^2, c^2) / sqrt(pi). This is its value for b = c, with their mean. */
static double self_energy(const subtree *blob, double most_ratio)
{
    const vec3 *rows = blob->factor.row;
    const double length = v3_norm(rows[0]);
    const double width =
        clamp((v3_norm(rows[1]) + v3_norm(rows[2])) / (2 * length), 0.5 / most_ratio, 0.999);
    const double eccentricity = sqrt(1 - width * width);
    return log((1 + eccentricity) / width) / (eccentricity * length * sqrt(HYBEM_PI));
}

/* A residual r with m waves round a wire gains m r^2 for each length, which is 10 m times what a
 * stout wavelet says. A flat strip has about half a wave. A square wire has four, of which the
 * layers' gain sees a part. */
static double slender_factor(const subtree *blob)
{
    static const double of_strip = 4, of_wire = 30;
    const vec3 *rows = blob->factor.row;
    const double slender = clamp((v3_norm(rows[0]) / v3_norm(rows[1]) - 1.5) / 2, 0, 1);
    const double thick = min2(v3_norm(rows[2]) / v3_norm(rows[1]), 1);
    return 1 + slender * slender * (of_strip - 1 + (of_wire - of_strip) * thick * thick);
}

static void add_wavelet(builder *job, int first, int middle, const subtree halves[2],
                        const subtree *whole)
{
    hybem_wavelet *wavelet = &job->own->wavelets[job->wavelets++];
    const bool finest = job->strata - first <= 3;
    const double most_ratio = finest ? stout_ratio : 1e6;
    const double selves = self_energy(&halves[0], most_ratio) + self_energy(&halves[1], most_ratio);
    const vec3 step = v3_sub(halves[0].moments.centroid, halves[1].moments.centroid);
    const double mutual = 1 / sqrt(v3_dot(step, step) + 4 / (selves * selves));
    /* Halves that lie within each other would leave nothing. */
    const double energy =
        max2(selves - 2 * mutual, selves / 4) / (finest ? slender_factor(&halves[0]) : 1);
    *wavelet =
        (hybem_wavelet){first, middle, job->strata, .energy = (float)(energy * job->own->radius)};
    wavelet->roughness = (float)((halves[0].roughness + halves[1].roughness) / 2);
    wavelet->depth = (float)((halves[0].depth + halves[1].depth) / (2 * job->own->radius));
    const vec3 normal = v3_unit(v3_cross(whole->factor.row[0], whole->factor.row[1]));
    narrow(wavelet->across, v3_cross(normal, v3_unit(step)));
}

static subtree build_strata(builder *job, const hybem_polygons *set, int parts)
{
    if (parts == 1)
        return build_stratum(job, set);
    hybem_agglomerate *own = job->own;
    const int node = open_node(job, own->pieces.count), first = job->strata, lower = parts / 2;
    hybem_polygons sets[2] = {{0}};
    job->failed = job->failed ||
                  !hybem_polygons_cut(set, v3(0, 0, 0), 1.0 * lower / parts, &own->clipped, sets) ||
                  sets[0].count == 0 || sets[1].count == 0;
    subtree halves[2], whole = {0};
    for (int side = 0; side < 2; side++) {
        halves[side] =
            job->failed ? whole : build_strata(job, &sets[side], side ? parts - lower : lower);
        free(sets[side].items);
    }
    if (job->failed)
        return whole;
    whole = join(halves);
    const hybem_polygon *pieces = own->pieces.items + own->nodes[node].first;
    whole.radius =
        radius_of(pieces, own->pieces.count - own->nodes[node].first, whole.moments.centroid);
    close_node(own, node, own->pieces.count, &whole);
    add_wavelet(job, first, first + lower, halves, &whole);
    return whole;
}

static void measure(hybem_agglomerate *own)
{
    const hybem_polygons *set = &own->polygons;
    own->moments = hybem_polygons_moments(set->items, set->count);
    own->radius = radius_of(set->items, set->count, own->moments.centroid);
    for (const hybem_polygon *p = set->items; p < set->items + set->count; p++)
        own->normal = v3_step(own->normal, p->area / own->moments.area, hybem_polygon_normal(p));
    const vec3 variances = hybem_symmetric_eigen(own->moments.covariance, &own->axes);
    for (int c = 0; c < 3; c++)
        own->deviations.at[c] = sqrt(max2(variances.at[c], 0));
    /* The polygons' covariances are in single precision. */
    own->deviations.y = max2(own->deviations.y, 1e-4 * own->deviations.x);
    vec3 *axes = own->axes.row;
    axes[2] = v3_scale(v3_dot(axes[2], own->normal) < 0 ? -1 : 1, axes[2]);
    axes[1] = v3_cross(axes[2], axes[0]);
}

bool hybem_agglomerate_build(hybem_agglomerate *agglomerate)
{
    builder job = {.own = agglomerate};
    measure(agglomerate);
    build_strata(&job, &agglomerate->polygons, HYBEM_STRATA);
    return !job.failed;
}

void hybem_agglomerate_free(hybem_agglomerate *agglomerate)
{
    HYBEM_FREE_ALL(agglomerate->polygons.items, agglomerate->pieces.items, agglomerate->nodes);
    hybem_corner_pool_free(agglomerate->clipped);
    *agglomerate = (hybem_agglomerate){0};
}

/* One of a node's polygons, with a chance in proportion to its area. */
static const hybem_polygon *choose_polygon(const hybem_agglomerate *own, int node, double random)
{
    double left = random * own->nodes[node].share;
    while (!hybem_node_is_leaf(own, node)) {
        const hybem_polygon_node *first = &own->nodes[++node];
        if (left >= first->share) {
            left -= first->share;
            node = first->next;
        }
    }
    const hybem_polygon *polygon = own->pieces.items + own->nodes[node].first;
    left *= own->moments.area;
    for (int k = 1; k < own->nodes[node].count && left >= polygon->area; k++)
        left -= polygon++->area;
    return polygon;
}

/* Tilts the weights until the samples' mean is the centroid. */
static void fit_weights(const hybem_agglomerate *own, hybem_samples *samples)
{
    const double least = pow(fitted_share * own->deviations.x, 2);
    vec3 mean = {0}, tilt = {0};
    for (int s = 0; s < HYBEM_STRATA; s++)
        mean = v3_step(mean, samples->weights[s],
                       v3_sub(hybem_batch_point(&samples->points, s), own->moments.centroid));
    for (int c = 0; c < 3; c++)
        tilt =
            v3_step(tilt, -v3_dot(mean, own->axes.row[c]) / (pow(own->deviations.at[c], 2) + least),
                    own->axes.row[c]);
    mean = v3_add(mean, own->moments.centroid);
    for (int s = 0; s < HYBEM_STRATA; s++)
        samples->weights[s] *=
            1 + v3_dot(tilt, v3_sub(hybem_batch_point(&samples->points, s), mean));
}

void hybem_agglomerate_sample(const hybem_agglomerate *agglomerate, uint64_t seed,
                              hybem_samples *samples)
{
    const hybem_agglomerate *own = agglomerate;
    uint64_t key = seed * 4 * HYBEM_BATCH;
    double left = hybem_random(key++);
    for (int s = 0; s < HYBEM_STRATA; s++, key += 3) {
        const hybem_polygon *polygon = choose_polygon(own, own->strata[s], hybem_random(key));
        const vec3 x = hybem_polygon_point(polygon, hybem_random(key + 1), hybem_random(key + 2));
        hybem_batch_put(&samples->points, s, x);
        samples->weights[s] = own->nodes[own->strata[s]].share;
        if (left < 0)
            continue;
        left -= samples->weights[s];
        samples->offset_stratum = s;
        samples->offset = own->thickness[s];
        const vec3 step = v3_scale(samples->offset, hybem_polygon_normal(polygon));
        hybem_batch_put(&samples->points, HYBEM_STRATA, v3_add(x, step));
        hybem_batch_put(&samples->points, HYBEM_STRATA + 1, v3_sub(x, step));
    }
    fit_weights(own, samples);
}
