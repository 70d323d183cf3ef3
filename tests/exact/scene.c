#include "scene.h"

#include "algebra.h"

exact_scene exact_scene_draw(exact_random *random)
{
    const double digits = draw_between(random, 1, 8);
    const double decades = draw_chance(random, 0.1) ? 3 : min2(3, 1 + 0.4 * (8 - digits));
    exact_scene scene = {
        .unit = 1, .tolerance = pow(10, -digits), .extreme = pow(10, decades), .gap = INFINITY};
    scene.turned = draw_chance(random, 0.7);
    if (draw_chance(random, 0.5))
        scene.unit = draw_log(random, 1e-6, 1e3);
    if (draw_chance(random, 0.7))
        scene.origin = draw_vector(random, 10 * scene.unit);
    return scene;
}

double exact_scene_draw_aspect(const exact_scene *scene, exact_random *random, double thin)
{
    const double most = draw_chance(random, thin) ? scene->extreme : 3;
    return draw_log(random, 1, most);
}

double exact_scene_draw_gap(const exact_scene *scene, exact_random *random, double narrow)
{
    return draw_chance(random, narrow) ? draw_log(random, 1 / scene->extreme, 0.3)
                                       : draw_log(random, 0.3, 3);
}

vec3 exact_scene_draw_direction(const exact_scene *scene, exact_random *random)
{
    return scene->turned ? draw_direction(random) : unit_vector(draw_index(random, 3));
}

static exact_shape *append(exact_scene *scene, exact_random *random, const exact_shape *shape,
                           double size)
{
    exact_shape *added = &scene->shapes[scene->count++];
    *added = *shape;
    exact_shape_scale(added, size);
    if (scene->turned) {
        const vec3 axis = draw_direction(random);
        exact_shape_turn(added, axis, draw_between(random, 0, 180));
    }
    return added;
}

/* The body that reaches farthest along a direction, and its point there. */
static const exact_shape *outermost(const exact_scene *scene, int count, vec3 direction,
                                    vec3 *point)
{
    const exact_shape *best = scene->shapes;
    *point = exact_shape_support(best, direction);
    for (int b = 1; b < count; b++) {
        const vec3 x = exact_shape_support(&scene->shapes[b], direction);
        if (v3_dot(v3_sub(x, *point), direction) > 0) {
            best = &scene->shapes[b];
            *point = x;
        }
    }
    return best;
}

static void note_gap(exact_scene *scene, double gap, vec3 from, vec3 to)
{
    if (gap < scene->gap) {
        scene->gap = gap;
        scene->in_gap = v3_scale(0.5, v3_add(from, to));
    }
}

void exact_scene_add_body(exact_scene *scene, exact_random *random, exact_shape shape, double size,
                          vec3 direction, double gap)
{
    exact_shape *added = append(scene, random, &shape, size * scene->unit);
    if (scene->count == 1) {
        added->center = scene->origin;
        return;
    }
    vec3 from;
    const exact_shape *other = outermost(scene, scene->count - 1, direction, &from);
    const vec3 to = v3_step(from, gap * min2(other->size, added->size), direction);
    added->center = v3_sub(to, exact_shape_support(added, v3_scale(-1, direction)));
    note_gap(scene, gap, from, to);
}

void exact_scene_add_wall(exact_scene *scene, vec3 normal, double gap)
{
    vec3 from;
    const exact_shape *lowest = outermost(scene, scene->count, v3_scale(-1, normal), &from);
    scene->wall_point = v3_step(from, -gap * lowest->size, normal);
    scene->wall_normal = normal;
    note_gap(scene, gap, from, scene->wall_point);
}

/* The bodies' bounding ball lies in a ball inside the container, `gap` from where that touches. */
void exact_scene_add_container(exact_scene *scene, exact_random *random, exact_shape shape,
                               double gap)
{
    double reach = 0;
    for (int b = 0; b < scene->count; b++)
        reach = max2(reach,
                     v3_distance(scene->shapes[b].center, scene->origin) + scene->shapes[b].size);
    exact_shape *added = append(scene, random, &shape, scene->unit);
    added->container = true;
    if (scene->count == 1) {
        added->center = scene->origin;
        return;
    }
    const exact_ball ball = exact_shape_draw_ball(added, random);
    const double clearance = reach + gap * scene->unit,
                 radius = clearance * draw_log(random, 1.1, 4);
    exact_shape_scale(added, radius / ball.radius);
    added->center = v3_step(v3_step(scene->origin, clearance - radius, ball.toward),
                            -radius / ball.radius, ball.center);
    if (scene->count == 2 && scene->shapes->kind == EXACT_SPHERE)
        note_gap(scene, gap, v3_step(scene->origin, reach, ball.toward),
                 v3_step(scene->origin, clearance, ball.toward));
}

static exact_shape draw_shape(const exact_scene *scene, exact_random *random, double thin)
{
    const exact_shape_kind kind = DRAW_CHOICE(random, 15, 22, 12, 18, 18, 15);
    return exact_shape_draw(random, kind, exact_scene_draw_aspect(scene, random, thin));
}

void exact_scene_add_bodies(exact_scene *scene, exact_random *random, int count, bool grouped)
{
    for (int b = 0; b < count; b++) {
        const exact_shape shape = grouped && draw_chance(random, 0.5)
                                      ? exact_shape_draw(random, EXACT_SPHERE, 1)
                                      : draw_shape(scene, random, grouped ? 0.25 : 0.5);
        const double size = b == 0 || draw_chance(random, 0.4) ? 1 : draw_log(random, 0.1, 2);
        const vec3 direction = exact_scene_draw_direction(scene, random);
        const double gap = exact_scene_draw_gap(scene, random, b == 1 ? 0.6 : 0.2);
        exact_scene_add_body(scene, random, shape, size, direction, gap);
    }
}

const exact_shape *exact_scene_fill_container(exact_scene *scene, exact_random *random)
{
    const int count = DRAW_CHOICE(random, 58, 37, 5);
    exact_scene_add_bodies(scene, random, count, true);
    const exact_shape shape = draw_shape(scene, random, count ? 0.4 : 0.6);
    exact_scene_add_container(scene, random, shape, exact_scene_draw_gap(scene, random, 0.4));
    return &scene->shapes[count];
}

static bool in_medium(const exact_scene *scene, vec3 x)
{
    for (int b = 0; b < scene->count; b++)
        if (exact_shape_contains(&scene->shapes[b], x) != scene->shapes[b].container)
            return false;
    return v3_dot(v3_sub(x, scene->wall_point), scene->wall_normal) >= 0;
}

enum { FAR, NEAR, ON_SURFACE, IN_GAP };

static vec3 draw_probe(const exact_scene *scene, exact_random *random, int kind)
{
    const exact_shape *last = &scene->shapes[scene->count - 1];
    if (kind == IN_GAP)
        return scene->in_gap;
    if (kind == FAR)
        return last->container
                   ? exact_shape_draw_inside(last, random, 0.7)
                   : v3_add(scene->origin, draw_vector(random, 8 * exact_scene_size(scene)));
    const exact_shape *shape = &scene->shapes[draw_index(random, scene->count)];
    const int chart = draw_index(random, exact_shape_charts(shape));
    const exact_line line = exact_shape_line(shape, chart, draw_between(random, 0.05, 0.95));
    const exact_point point = exact_line_point(shape, &line, draw_between(random, 0.05, 0.95));
    const double height = kind == NEAR ? shape->size * draw_log(random, 1e-4, 0.3) : 0;
    return exact_shape_place(shape, v3_step(point.x, height, point.normal));
}

void exact_scene_add_probes(exact_scene *scene, exact_random *random)
{
    static const char *const names[] = {"far", "near", "on", "gap"};
    const int wanted = 1 + draw_index(random, EXACT_MAX_PROBES);
    bool gap_left = scene->gap < 0.3;
    while (scene->probe_count < wanted) {
        const int kind =
            gap_left && draw_chance(random, 0.5) ? IN_GAP : DRAW_CHOICE(random, 50, 35, 15);
        const vec3 x = draw_probe(scene, random, kind);
        gap_left &= kind != IN_GAP;
        if (kind != ON_SURFACE && !in_medium(scene, x))
            continue;
        v3_store(scene->probes + 3 * scene->probe_count, x);
        scene->probe_names[scene->probe_count++] = names[kind];
    }
}

double exact_scene_size(const exact_scene *scene)
{
    const exact_shape *last = &scene->shapes[scene->count - 1];
    if (last->container || scene->count == 1)
        return last->size;
    vec3 middle, low, high;
    for (int c = 0; c < 3; c++) {
        outermost(scene, scene->count, v3_scale(-1, unit_vector(c)), &low);
        outermost(scene, scene->count, unit_vector(c), &high);
        middle.at[c] = (low.at[c] + high.at[c]) / 2;
    }
    double size = 0;
    for (int b = 0; b < scene->count; b++)
        size = max2(size, v3_distance(scene->shapes[b].center, middle) + scene->shapes[b].size);
    return size;
}

/* The ends along an axis, or on a polyhedron one face and those in its plane. */
static exact_partition draw_faces(const exact_shape *shape, exact_random *random)
{
    if (shape->kind == EXACT_POLYHEDRON) {
        const exact_line line = exact_shape_line(shape, draw_index(random, shape->face_count), 0);
        return (exact_partition){exact_line_point(shape, &line, 0.5).normal, true, 1, {1 - 1e-10}};
    }
    int axis = shape->kind == EXACT_BOX ? draw_index(random, 3) : 2;
    if (shape->kind == EXACT_BOX && draw_chance(random, 0.5))
        for (int c = 0; c < 3; c++)
            axis = shape->half.at[c] > shape->half.at[axis] ? c : axis;
    return (exact_partition){unit_vector(axis), true, 1 + draw_index(random, 2), {-0.5, 0.5}};
}

exact_partition exact_partition_draw(const exact_shape *shape, exact_random *random,
                                     const char **name)
{
    *name = "faces";
    if ((shape->face_count || shape->kind == EXACT_CYLINDER) && draw_chance(random, 0.65))
        return draw_faces(shape, random);
    const bool oblique = draw_chance(random, 0.5);
    const vec3 direction = oblique                    ? draw_direction(random)
                           : draw_chance(random, 0.6) ? unit_vector(2)
                                                      : unit_vector(draw_index(random, 2));
    const vec3 way = m3_apply(&shape->rotation, direction);
    const double high = v3_dot(way, v3_sub(exact_shape_support(shape, way), shape->center));
    const double low =
        v3_dot(way, v3_sub(exact_shape_support(shape, v3_scale(-1, way)), shape->center));
    const int borders = draw_chance(random, 0.3) ? 2 : 1;
    const double first = draw_between(random, 0.1, borders == 2 ? 0.5 : 0.9);
    const double second = first + draw_log(random, 0.01, 0.4);
    *name = oblique ? "oblique" : direction.z > 0 ? "z slices" : "x or y slices";
    return (exact_partition){
        direction, false, borders, {low + first * (high - low), low + second * (high - low)}};
}

bool exact_scene_holds_ellipsoid(const exact_scene *scene, const exact_shape *shape)
{
    const vec3 half = shape->half;
    const bool rod =
        half.x * half.y * half.z < 3 * shape->aspect * pow(exact_shape_thickness(shape), 3);
    return !exact_scene_has_wall(scene) &&
           (shape->kind == EXACT_ELLIPSOID || shape->kind == EXACT_CYLINDER ||
            (shape->kind == EXACT_BOX && rod));
}

exact_region_plan exact_region_plan_draw(const exact_shape *shape, exact_random *random)
{
    exact_region_plan plan = {0};
    plan.partition = exact_partition_draw(shape, random, &plan.name);
    bool neumann = draw_chance(random, 0.5);
    for (int r = 0; r <= plan.partition.borders; r++)
        plan.neumann[r] = neumann ^= draw_chance(random, 0.85);
    plan.last = DRAW_CHOICE(random, 40, 40, 20);
    return plan;
}

int exact_region_of_place(const exact_shape *shape, const exact_partition *partition,
                          const double place[6])
{
    return exact_region_at(partition, m3_apply_transposed(&shape->rotation, v3_load(place)),
                           m3_apply_transposed(&shape->rotation, v3_load(place + 3)));
}
