#include "physics/stokes/exact.h"

#include "physics/stokes/problem.h"

hybem_motion hybem_motion_of(const hybem_problem *problem, const hybem_placement *placement)
{
    const hybem_boundary first = hybem_body_at(problem, 0).boundary, *boundary = &first;
    if (problem->resistance)
        return (hybem_motion){true, .pivot = placement->pivot};
    if (boundary->kind != HYBEM_BOUNDARY_POINT_FORCE)
        return (hybem_motion){true, v3_load(boundary->velocity),
                              v3_load(boundary->angular_velocity), .pivot = placement->pivot};
    return (hybem_motion){
        .pivot = placement->pivot,
        .position = hybem_from_world(placement, v3_load(boundary->position)),
        .strength = v3_scale(1 / (8 * HYBEM_PI * problem->viscosity), v3_load(boundary->force))};
}

static bool holds_at(const hybem_formula *where, vec3 axes, double height, double angle)
{
    const double ring = sqrt(1 - height * height);
    const vec3 unit = v3(ring * cos(angle), ring * sin(angle), height);
    double place[6];
    v3_store(place, v3(unit.x * axes.x, unit.y * axes.y, unit.z * axes.z));
    v3_store(place + 3, v3_unit(v3(unit.x / axes.x, unit.y / axes.y, unit.z / axes.z)));
    return where->evaluate(where->user, place) != 0;
}

bool hybem_borders_are_parallels(const hybem_geometry *geometry, const hybem_boundary *boundary)
{
    enum { PARALLELS = 200, MERIDIANS = 5, MOST_TRIED = 8 };
    const double *size = geometry->size;
    const vec3 axes = v3_scale(geometry->scale, geometry->shape == HYBEM_SHAPE_SPHERE
                                                    ? v3(size[0], size[0], size[0])
                                                    : v3_load(size));
    bool any = false;
    const int stride = 1 + boundary->region_count / MOST_TRIED;
    for (int k = 0; k < boundary->region_count && geometry->degrees == 0; k += stride) {
        const hybem_formula *where = &boundary->regions[k].where;
        bool before = false, seen = !where->evaluate;
        for (int i = 0; i < PARALLELS && where->evaluate; i++) {
            const double height = cos(HYBEM_PI * (i + 0.5) / PARALLELS);
            const bool holds = holds_at(where, axes, height, 0.1);
            for (int j = 1; j < MERIDIANS; j++)
                if (holds != holds_at(where, axes, height, 0.1 + 2 * HYBEM_PI * j / MERIDIANS))
                    return false;
            any |= holds != before && i != 0 && i != PARALLELS / 2;
            before = holds;
            seen |= holds;
        }
        any |= !seen;
    }
    return any;
}

vec3 hybem_motion_velocity(const hybem_motion *motion, vec3 x)
{
    if (motion->rigid)
        return v3_add(motion->velocity, v3_cross(motion->spin, v3_sub(x, motion->pivot)));
    const vec3 r = v3_sub(x, motion->position);
    const double square = v3_dot(r, r);
    return v3_scale(1 / sqrt(square),
                    v3_step(motion->strength, v3_dot(motion->strength, r) / square, r));
}

/* Carlson's R_D(x, y, z), by duplication until the arguments agree. */
static double carlson_d(double x, double y, double z)
{
    double sum = 0, share = 1;
    for (int turn = 0; turn < 40; turn++) {
        const double step = sqrt(x) * sqrt(y) + sqrt(y) * sqrt(z) + sqrt(z) * sqrt(x);
        sum += 3 * share / (sqrt(z) * (z + step));
        share /= 4;
        x = (x + step) / 4;
        y = (y + step) / 4;
        z = (z + step) / 4;
    }
    return sum + share * pow(z, -1.5);
}

/* With m_i = a_i^2 int dl / ((a_i^2 + l) Delta), and chi = int dl / Delta their sum. */
void hybem_ellipsoid_resistance(vec3 axes, vec3 *translation, vec3 *rotation)
{
    const double a[3] = {axes.x * axes.x, axes.y * axes.y, axes.z * axes.z};
    double m[3];
    for (int i = 0; i < 3; i++)
        m[i] = 2 * a[i] * carlson_d(a[(i + 1) % 3], a[(i + 2) % 3], a[i]) / 3;
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        translation->at[i] = 16 * HYBEM_PI / (m[0] + m[1] + m[2] + m[i]);
        rotation->at[i] = 16 * HYBEM_PI * (a[j] + a[k]) / (3 * (m[j] + m[k]));
    }
}

hybem_exact hybem_exact_of(const hybem_problem *problem, const hybem_placement *placement)
{
    const hybem_problem_body body = hybem_body_at(problem, 0);
    const hybem_geometry *geometry = &body.geometry;
    const bool sphere = geometry->shape == HYBEM_SHAPE_SPHERE;
    hybem_exact exact = {.motion = hybem_motion_of(problem, placement)};
    const hybem_motion *motion = &exact.motion;
    const bool moved = body.boundary.kind == HYBEM_BOUNDARY_RIGID &&
                       !hybem_boundary_varies(&body.boundary) && hybem_problem_is_lone(problem) &&
                       !hybem_ambient_exists(&problem->ambient);
    const bool centered =
        geometry->origin_kind != HYBEM_ORIGIN_POINT || v3_norm(v3_load(geometry->origin)) == 0;
    exact.known = !motion->rigid ||
                  (moved && centered && (sphere || geometry->shape == HYBEM_SHAPE_ELLIPSOID));
    if (!motion->rigid) {
        exact.force = v3_scale(-8 * HYBEM_PI, motion->strength);
        exact.torque = v3_cross(v3_sub(motion->position, motion->pivot), exact.force);
    }
    if (!motion->rigid || !exact.known)
        return exact;
    exact.rotation = placement->rotation;
    for (int c = 0; c < 3; c++)
        exact.axes.at[c] = geometry->scale * geometry->size[sphere ? 0 : c];
    vec3 force, torque;
    hybem_ellipsoid_resistance(exact.axes, &force, &torque);
    const vec3 a = exact.axes;
    const vec3 velocity = m3_apply_transposed(&exact.rotation, motion->velocity);
    const vec3 spin = m3_apply_transposed(&exact.rotation, motion->spin);
    for (int c = 0; c < 3; c++) {
        const double others = pow(a.at[(c + 1) % 3], 2) + pow(a.at[(c + 2) % 3], 2);
        force.at[c] *= -velocity.at[c];
        torque.at[c] *= -spin.at[c];
        exact.pull.at[c] = force.at[c] / (4 * HYBEM_PI * a.x * a.y * a.z);
        exact.twist.at[c] = 3 * torque.at[c] / (4 * HYBEM_PI * a.x * a.y * a.z * others);
    }
    exact.force = m3_apply(&exact.rotation, force);
    exact.torque = m3_apply(&exact.rotation, torque);
    return exact;
}

/* On an ellipsoid, t = (x . n) (pull + twist cross x), where x . n = 1 / |(x_i / a_i^2)|. */
vec3 hybem_exact_traction(const hybem_exact *exact, vec3 x, vec3 normal)
{
    if (!exact->motion.rigid) {
        const vec3 r = v3_sub(x, exact->motion.position), unit = v3_unit(r);
        return v3_scale(
            -6 * v3_dot(unit, normal) * v3_dot(unit, exact->motion.strength) / v3_dot(r, r), unit);
    }
    const vec3 a = exact->axes, own = m3_apply_transposed(&exact->rotation, x);
    /* 1 on the ellipsoid. Just off a sphere, it keeps the usual t = -3 omega cross x. */
    const double radius = v3_norm(v3(own.x / a.x, own.y / a.y, own.z / a.z));
    const double height =
        1 / v3_norm(v3(own.x / (a.x * a.x), own.y / (a.y * a.y), own.z / (a.z * a.z)));
    return m3_apply(&exact->rotation,
                    v3_scale(height, v3_step(exact->pull, radius, v3_cross(exact->twist, own))));
}

bool hybem_exact_flow(const hybem_exact *exact, vec3 x, vec3 *velocity, double *pressure)
{
    const hybem_motion *motion = &exact->motion;
    if (!motion->rigid) {
        const vec3 r = v3_sub(x, motion->position);
        *velocity = hybem_motion_velocity(motion, x);
        *pressure = 2 * v3_dot(motion->strength, v3_unit(r)) / v3_dot(r, r);
        return true;
    }
    const double radius = exact->axes.x;
    if (!exact->known || exact->axes.y != radius || exact->axes.z != radius)
        return false;
    const vec3 unit = v3_unit(x);
    const double ratio = radius / v3_norm(x), cube = ratio * ratio * ratio;
    const double along = v3_dot(motion->velocity, unit);
    *velocity = v3_step(v3_scale((3 * ratio + cube) / 4, motion->velocity),
                        0.75 * (ratio - cube) * along, unit);
    *velocity = v3_step(*velocity, cube, v3_cross(motion->spin, x));
    *pressure = 1.5 * ratio * ratio * along / radius;
    return true;
}
