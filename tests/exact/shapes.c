#include "shapes.h"

#include "algebra.h"
#include "polyhedra.h"

static double major_radius(const exact_shape *torus)
{
    return torus->half.x - torus->half.z;
}

/* A needle, a plate or something between, along any of the axes. */
static vec3 draw_sides(exact_random *random, double aspect)
{
    const int form = draw_index(random, 3), first = draw_index(random, 3);
    vec3 half;
    half.at[first] = 1;
    half.at[(first + 1) % 3] = form == 2 ? draw_log(random, 1 / aspect, 1) : form ? 1 : 1 / aspect;
    half.at[(first + 2) % 3] = 1 / aspect;
    return half;
}

exact_shape exact_shape_draw(exact_random *random, exact_shape_kind kind, double aspect)
{
    exact_shape shape = {kind, "sphere", v3(1, 1, 1), .size = 1, .aspect = aspect};
    switch (kind) {
    case EXACT_SPHERE:
        shape.aspect = 1;
        break;
    case EXACT_ELLIPSOID:
        shape.name = "ellipsoid";
        shape.half = draw_sides(random, aspect);
        break;
    case EXACT_TORUS:
        shape.name = "torus";
        shape.aspect += 1.5; /* the hole closes at 2 */
        shape.half.z = 1 / shape.aspect;
        break;
    case EXACT_CYLINDER:
        shape.name = "cylinder";
        shape.half = draw_chance(random, 0.6) ? v3(1, 1, aspect) : v3(aspect, aspect, 1);
        shape.size = hypot(shape.half.x, shape.half.z);
        break;
    case EXACT_BOX:
    case EXACT_POLYHEDRON:
        shape.half = draw_sides(random, aspect);
        if (kind == EXACT_BOX)
            exact_polyhedron_box(&shape);
        else
            exact_polyhedron_draw(&shape, random);
        for (int k = 0; k < shape.vertex_count; k++)
            shape.size = max2(shape.size, v3_norm(shape.vertices[k]));
        break;
    }
    exact_shape_scale(&shape, 1 / shape.size);
    exact_shape_turn(&shape, v3(0, 0, 1), 0);
    return shape;
}

void exact_shape_scale(exact_shape *shape, double factor)
{
    shape->half = v3_scale(factor, shape->half);
    shape->core = v3_scale(factor, shape->core);
    shape->size *= factor;
    for (int k = 0; k < shape->vertex_count; k++)
        shape->vertices[k] = v3_scale(factor, shape->vertices[k]);
}

void exact_shape_turn(exact_shape *shape, vec3 axis, double degrees)
{
    const double angle = degrees * HYBEM_PI / 180;
    shape->axis = axis;
    shape->degrees = degrees;
    shape->rotation = (mat3){0};
    add_identity(&shape->rotation, cos(angle));
    add_outer(&shape->rotation, 1 - cos(angle), axis, axis);
    add_spin(&shape->rotation, v3_scale(sin(angle), axis));
}

hybem_status exact_shape_geometry(const exact_shape *shape, double unit, hybem_geometry *geometry,
                                  hybem_surface **surface, hybem_error *err)
{
    const vec3 half = shape->half;
    const struct {
        hybem_shape shape;
        vec3 size;
    } forms[] = {[EXACT_SPHERE] = {HYBEM_SHAPE_SPHERE, half},
                 [EXACT_ELLIPSOID] = {HYBEM_SHAPE_ELLIPSOID, half},
                 [EXACT_TORUS] = {HYBEM_SHAPE_TORUS, v3(major_radius(shape), half.z, 0)},
                 [EXACT_BOX] = {HYBEM_SHAPE_BOX, v3_scale(2, half)},
                 [EXACT_CYLINDER] = {HYBEM_SHAPE_CYLINDER, v3(half.x, 2 * half.z, 0)},
                 [EXACT_POLYHEDRON] = {HYBEM_SHAPE_SURFACE, half}};
    *surface = NULL;
    const hybem_status status = shape->kind == EXACT_POLYHEDRON
                                    ? exact_polyhedron_build(shape, unit, surface, err)
                                    : HYBEM_OK;
    *geometry = hybem_geometry_default();
    geometry->shape = forms[shape->kind].shape;
    geometry->surface = *surface;
    geometry->scale = unit;
    geometry->degrees = shape->degrees;
    v3_store(geometry->size, v3_scale(1 / unit, forms[shape->kind].size));
    v3_store(geometry->axis, shape->axis);
    v3_store(geometry->center, shape->center);
    return status;
}

int exact_shape_charts(const exact_shape *shape)
{
    return shape->face_count ? shape->face_count : shape->kind == EXACT_CYLINDER ? 3 : 1;
}

/* x = (half.x r cos, half.y r sin, half.z z), where dr and dz are the derivatives in v. */
static exact_line revolved(vec3 half, double r, double z, double dr, double dz)
{
    const double turn = 2 * HYBEM_PI * r;
    return (exact_line){true,
                        {v3(0, 0, half.z * z), v3(half.x * r, 0, 0), v3(0, half.y * r, 0)},
                        {v3(0, 0, -turn * dr * half.x * half.y),
                         v3(turn * dz * half.y * half.z, 0, 0),
                         v3(0, turn * dz * half.x * half.z, 0)}};
}

exact_line exact_shape_line(const exact_shape *shape, int chart, double v)
{
    if (shape->face_count)
        return exact_polyhedron_line(shape, chart, v);
    if (shape->kind == EXACT_CYLINDER)
        return chart == 0   ? revolved(shape->half, v, -1, 1, 0)
               : chart == 1 ? revolved(shape->half, 1, 2 * v - 1, 0, 2)
                            : revolved(shape->half, 1 - v, 1, -1, 0);
    const bool torus = shape->kind == EXACT_TORUS;
    const double range = torus ? 2 * HYBEM_PI : HYBEM_PI, s = sin(range * v), c = cos(range * v);
    const double tube = torus ? shape->half.z / shape->half.x : 1;
    return revolved(shape->half, 1 - tube + tube * s, -c, range * tube * c, range * s);
}

exact_point exact_line_point(const exact_shape *shape, const exact_line *line, double u)
{
    const double f = line->closed ? cos(2 * HYBEM_PI * u) : u,
                 g = line->closed ? sin(2 * HYBEM_PI * u) : 0;
    const vec3 area = v3_step(v3_step(line->area[0], f, line->area[1]), g, line->area[2]);
    return (exact_point){v3_step(v3_step(line->x[0], f, line->x[1]), g, line->x[2]),
                         v3_scale(shape->container ? -1 : 1, v3_unit(area)), v3_norm(area)};
}

bool exact_shape_contains(const exact_shape *shape, vec3 x)
{
    const vec3 own = m3_apply_transposed(&shape->rotation, v3_sub(x, shape->center));
    const vec3 half = shape->half;
    if (shape->face_count)
        return exact_polyhedron_contains(shape, own);
    if (shape->kind == EXACT_CYLINDER)
        return hypot(own.x, own.y) < half.x && fabs(own.z) < half.z;
    if (shape->kind == EXACT_TORUS)
        return hypot(hypot(own.x, own.y) - major_radius(shape), own.z) < half.z;
    return v3_norm(v3(own.x / half.x, own.y / half.y, own.z / half.z)) < 1;
}

static double sign(double value)
{
    return (value > 0) - (value < 0);
}

/* Of a flat side of a box or a cylinder, this gives the middle. */
static vec3 own_support(const exact_shape *shape, vec3 d)
{
    const vec3 half = shape->half, radial = v3_unit(v3(d.x, d.y, 0));
    if (shape->kind == EXACT_BOX)
        return v3(half.x * sign(d.x), half.y * sign(d.y), half.z * sign(d.z));
    if (shape->kind == EXACT_CYLINDER)
        return v3_step(v3(0, 0, half.z * sign(d.z)), half.x, radial);
    if (shape->kind == EXACT_TORUS)
        return v3_step(v3_scale(half.z, d), major_radius(shape),
                       v3_norm(radial) > 0 ? radial : unit_vector(0));
    if (shape->kind == EXACT_POLYHEDRON) {
        vec3 best = shape->vertices[0];
        for (int k = 1; k < shape->vertex_count; k++)
            best = v3_dot(shape->vertices[k], d) > v3_dot(best, d) ? shape->vertices[k] : best;
        return best;
    }
    const vec3 round = v3_unit(v3(half.x * d.x, half.y * d.y, half.z * d.z));
    return v3(half.x * round.x, half.y * round.y, half.z * round.z);
}

vec3 exact_shape_support(const exact_shape *shape, vec3 direction)
{
    return exact_shape_place(shape,
                             own_support(shape, m3_apply_transposed(&shape->rotation, direction)));
}

vec3 exact_shape_draw_inside(const exact_shape *shape, exact_random *random, double share)
{
    const int chart = draw_index(random, exact_shape_charts(shape));
    const exact_line line = exact_shape_line(shape, chart, draw_between(random, 0, 1));
    const vec3 x = exact_line_point(shape, &line, draw_between(random, 0, 1)).x;
    const vec3 core = shape->kind == EXACT_TORUS
                          ? v3_scale(major_radius(shape), v3_unit(v3(x.x, x.y, 0)))
                          : shape->core;
    return exact_shape_place(shape, v3_step(core, draw_between(random, 0, share), v3_sub(x, core)));
}

exact_ball exact_shape_draw_ball(const exact_shape *shape, exact_random *random)
{
    const vec3 half = shape->half;
    int thinnest = 0;
    for (int c = 1; c < 3; c++)
        thinnest = half.at[c] < half.at[thinnest] ? c : thinnest;
    exact_ball ball = {.toward = unit_vector(thinnest), .radius = half.at[thinnest]};
    if (shape->kind == EXACT_POLYHEDRON) {
        ball = exact_polyhedron_ball(shape);
    } else if (shape->kind == EXACT_TORUS) {
        ball.center = v3_scale(major_radius(shape), draw_across(random, unit_vector(2)));
    } else if (shape->kind == EXACT_BOX || shape->kind == EXACT_CYLINDER) {
        for (int c = 0; c < 3; c++)
            ball.center.at[c] = draw_between(random, -0.6, 0.6) * (half.at[c] - ball.radius);
    }
    return (exact_ball){exact_shape_place(shape, ball.center),
                        m3_apply(&shape->rotation, ball.toward), ball.radius};
}
