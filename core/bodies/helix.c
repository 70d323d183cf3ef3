#include "bodies/helix.h"

#include "base/fail.h"
#include "bodies/shapes.h"
#include "repair/repair.h"

enum { ARCS = 4, RING = 2 * ARCS + 1 }; /* round the wire: elements, and control points */
/* The curvature jumps where the wall meets an end, so the wall's segments shrink toward it: the
 * first is this many wire radii long, and each border is `growth` times as far as the one before.
 * These gave the least times for resistances to 1e-3 and 1e-6, with R / a from 10 to 33. */
static const double segments_per_turn = 3, first_segment = 2, growth = 4;
/* Over the wire's radius. The degree along the wire costs almost no time. */
static const double wanted_deviation = 1e-13;
enum { MOST_DEGREE = 17 };

typedef struct {
    double radius, rise, wire; /* R, b and a */
    double end;                /* the greatest t */
    double speed;              /* |c'| */
    /* The wall has `even` equal segments for |t| <= middle, and `graded` ones at each end. */
    int even, graded;
    double middle;
} helix;

/* How far in t the first `count` graded segments reach from an end. */
static double graded_span(const helix *h, int count)
{
    return count ? first_segment * pow(growth, count - 1) * h->wire / h->speed : 0;
}

static helix helix_of(const hybem_geometry *geometry)
{
    const double radius = geometry->size[0], rise = geometry->size[1] / (2 * HYBEM_PI);
    return (helix){radius, rise, geometry->size[2], HYBEM_PI * geometry->turns,
                   .speed = hypot(radius, rise)};
}

/* For a helix that passed its check. */
static helix segmented(const hybem_geometry *geometry)
{
    helix h = helix_of(geometry);
    const double step = 2 * HYBEM_PI / segments_per_turn;
    while (graded_span(&h, h.graded + 1) < min2(step, h.end / 2))
        h.graded++;
    h.middle = h.end - graded_span(&h, h.graded);
    h.even = (int)ceil(2 * h.middle / step - 1e-9);
    return h;
}

static int segment_count(const helix *h)
{
    return h->even + 2 * h->graded;
}

/* The t at which segment n begins. */
static double knot_at(const helix *h, int n)
{
    const int left = segment_count(h) - n;
    return n < h->graded      ? graded_span(h, n) - h->end
           : left < h->graded ? h->end - graded_span(h, left)
                              : h->middle * (2.0 * (n - h->graded) / h->even - 1);
}

/* The least distance between points of the centre line that face each other; infinite if none do.
 * Points s apart have the distance^2 2 R^2 (1 - cos s) + b^2 s^2, whose slope is
 * 2 (R^2 sin s + b^2 s). If that is ever negative, it is so where tan s = s, and zero again before
 * 2 pi. */
static double coil_distance(const helix *h)
{
    const double steepest = 4.493409457909064, ratio = pow(h->rise / h->radius, 2);
    double s = min2(steepest, 2 * h->end), beyond = min2(2 * HYBEM_PI, 2 * h->end);
    if (sin(s) + ratio * s >= 0)
        return INFINITY;
    for (int k = 0; k < 60; k++) {
        const double middle = (s + beyond) / 2;
        *(sin(middle) + ratio * middle < 0 ? &s : &beyond) = middle;
    }
    return hypot(2 * h->radius * sin(s / 2), h->rise * s);
}

hybem_status hybem_helix_check(const hybem_geometry *geometry, hybem_error *err)
{
    if (!(geometry->turns >= HYBEM_MIN_TURNS && geometry->turns <= HYBEM_MAX_TURNS))
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/geometry/turns",
                            "turns is %g; give a number from %g to %g", geometry->turns,
                            HYBEM_MIN_TURNS, HYBEM_MAX_TURNS);
    const helix h = helix_of(geometry);
    const double bend = h.speed * (h.speed / h.radius), apart = coil_distance(&h);
    if (!(2 * h.wire < apart))
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/geometry/wire_radius",
                            "wire_radius is %g, so the coils touch or cross; make it less than %g, "
                            "which is half their distance, or give a greater pitch",
                            h.wire, apart / 2);
    if (!(h.wire < bend))
        return HYBEM_REFUSE(
            err, HYBEM_ERR_ARGUMENT, "/geometry/wire_radius",
            "wire_radius is %g, so the wire crosses itself inside its bend; make it "
            "less than the radius of curvature, %g",
            h.wire, bend);
    return HYBEM_OK;
}

/* The wire's wall is one circle under a screw motion, so only e^(i t) is approximated. Hermite's
 * interpolant of odd degree p on a step w misses it by at most (w / 2)^(p + 1) / (p + 1)!, and a
 * point of the wall is at most R + a from the axis. */
static double deviation(const helix *h, int degree)
{
    const double step = max2(2 * h->middle / h->even, h->end - h->middle);
    return (h->radius + h->wire) * pow(step / 2, degree + 1) / tgamma(degree + 2);
}

static int degree_of(const helix *h)
{
    int degree = 3;
    while (degree < MOST_DEGREE && deviation(h, degree) > wanted_deviation * h->wire)
        degree += 2;
    return degree;
}

hybem_surface_info hybem_helix_info(const hybem_geometry *geometry)
{
    const helix h = segmented(geometry);
    return (hybem_surface_info){
        .elements = ARCS * (segment_count(&h) + 2), .degree = degree_of(&h), .closed = true};
}

/* Bezier point k of that interpolant, from the derivatives at the end t; the other end is t + step:
 * the sum over j of C(k, j) (p - j)! / p! (i step)^j e^(i t). */
static vec3 turn_point(int degree, int k, double t, double step)
{
    vec3 sum = {0}, term = v3(cos(t), sin(t), 0);
    for (int j = 0; j <= k; j++) {
        sum = v3_add(sum, term);
        term = v3_scale(step * (k - j) / ((j + 1) * (degree - j)), v3(-term.y, term.x, 0));
    }
    return sum;
}

/* `local` is along the outward normal, the binormal and the tangent at c(0), in units of a. `turn`
 * stands for (cos t, sin t). */
static hybem_weighted screwed(const helix *h, vec3 local, double weight, vec3 turn, double t)
{
    const double flat = h->radius / h->speed, steep = h->rise / h->speed;
    const vec3 x =
        v3_step(v3(h->radius, 0, 0), h->wire,
                v3(local.x, steep * local.y + flat * local.z, steep * local.z - flat * local.y));
    return hybem_weigh(
        v3(turn.x * x.x - turn.y * x.y, turn.y * x.x + turn.x * x.y, x.z + h->rise * t), weight);
}

static hybem_status add_wall(const helix *h, hybem_patches *out, hybem_error *err)
{
    const int degree = degree_of(h);
    const int rings = degree * segment_count(h) + 1;
    hybem_patch *patch = NULL;
    HYBEM_TRY(hybem_shape_add_rings(out, degree, rings, &patch, err));
    for (int j = 0; j < rings; j++) {
        const int knot = (j + degree / 2) / degree, k = j - degree * knot;
        const double t = knot_at(h, knot), step = knot_at(h, knot + (k > 0) - (k < 0)) - t;
        const vec3 turn = turn_point(degree, abs(k), t, step);
        for (int i = 0; i < RING; i++) {
            const vec3 ring = hybem_circle_point(i);
            patch->net[RING * j + i] =
                screwed(h, v3(ring.x, ring.y, 0), ring.z, turn, t + step * abs(k) / degree);
        }
    }
    return HYBEM_OK;
}

/* `side` is -1 or 1. */
static hybem_status add_end(const helix *h, int side, hybem_patches *out, hybem_error *err)
{
    const double t = side * h->end;
    hybem_patch *patch = NULL;
    HYBEM_TRY(hybem_shape_add_rings(out, 2, 3, &patch, err));
    for (int j = 0; j < 3; j++)
        for (int i = 0; i < RING; i++) {
            const vec3 ring = hybem_circle_point(i), p = hybem_circle_point(side > 0 ? j : 6 + j);
            patch->net[RING * j + i] = screwed(h, v3(p.x * ring.x, p.x * ring.y, p.y), ring.z * p.z,
                                               v3(cos(t), sin(t), 0), t);
        }
    return HYBEM_OK;
}

static hybem_status add_patches(const helix *h, hybem_patches *out, hybem_error *err)
{
    HYBEM_TRY(add_end(h, -1, out, err));
    HYBEM_TRY(add_wall(h, out, err));
    return add_end(h, 1, out, err);
}

/* A surface that is off by d changes a result by up to 3 d over the least length nearby: the
 * wire's radius, or half the gap between the coils. */
hybem_status hybem_helix_surface(const hybem_geometry *geometry, hybem_surface **out,
                                 hybem_error *err)
{
    const helix h = segmented(geometry);
    hybem_patches patches = {0};
    hybem_status status = add_patches(&h, &patches, err);
    if (status == HYBEM_OK)
        status = hybem_surface_create(&patches, "shape", out, err);
    hybem_patches_free(&patches);
    HYBEM_TRY(status);
    hybem_surface *surface = *out;
    const double off = deviation(&h, degree_of(&h));
    surface->centroid = v3_sub(hybem_helix_centroid(geometry), surface->middle);
    surface->meshing_error = 3 * off / min2(h.wire, coil_distance(&h) / 2 - h.wire);
    if (!HYBEM_NEW(surface->deviations, surface->patches.count))
        return HYBEM_NO_MEMORY(err);
    for (int p = 0; p < surface->patches.count; p++)
        surface->deviations[p] = off;
    return HYBEM_OK;
}

/* c(t) . direction = across cos(t - phase) + along t. It is greatest at an end, or at the first or
 * the last of its local maxima. */
double hybem_helix_reach(const hybem_geometry *geometry, vec3 direction)
{
    const helix h = helix_of(geometry);
    const double across = h.radius * hypot(direction.x, direction.y), along = h.rise * direction.z;
    const double phase = atan2(direction.y, direction.x), turn = 2 * HYBEM_PI;
    const double peak = fabs(along) < across ? phase + asin(along / across) : 0;
    const double places[] = {-h.end, h.end, peak + turn * ceil((-h.end - peak) / turn),
                             peak + turn * floor((h.end - peak) / turn)};
    double greatest = -INFINITY;
    for (size_t k = 0; k < sizeof places / sizeof *places; k++)
        if (fabs(places[k]) <= h.end)
            greatest = max2(greatest, across * cos(places[k] - phase) + along * places[k]);
    return greatest + h.wire;
}

double hybem_helix_volume(const hybem_geometry *geometry)
{
    const helix h = helix_of(geometry);
    return HYBEM_PI * h.wire * h.wire * (2 * h.end * h.speed + 4 * h.wire / 3);
}

/* A slice of the wire has its centroid a^2 / 4 times the curvature outside the centre line, and a
 * half ball 3 a / 8 from its face. By symmetry the whole has it on the x axis. */
vec3 hybem_helix_centroid(const hybem_geometry *geometry)
{
    const helix h = helix_of(geometry);
    const double length = 2 * h.end * h.speed, ends = 4 * h.wire / 3; /* volumes over pi a^2 */
    const double of_wall = h.radius * (1 + pow(h.wire / h.speed, 2) / 4) * sin(h.end) / h.end;
    const double of_ends = h.radius * (cos(h.end) - 3 * h.wire / (8 * h.speed) * sin(h.end));
    return v3((length * of_wall + ends * of_ends) / (length + ends), 0, 0);
}
