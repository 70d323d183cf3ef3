/* Random shapes, described exactly and apart from the solver's meshes. A shape's own frame has its
 * origin in the middle of its bounding box: x = center + rotation own. */
#ifndef TESTS_EXACT_SHAPES_H
#define TESTS_EXACT_SHAPES_H

#include "hybem/geometry.h"
#include "random.h"

typedef enum {
    EXACT_SPHERE,
    EXACT_ELLIPSOID,
    EXACT_TORUS,
    EXACT_BOX,
    EXACT_CYLINDER,
    EXACT_POLYHEDRON
} exact_shape_kind;

enum { EXACT_MAX_VERTICES = 32, EXACT_MAX_FACES = 48 };

typedef struct {
    exact_shape_kind kind;
    const char *name;
    vec3 half;     /* the bounding box's half sides; a torus's minor radius is half.z */
    double size;   /* the greatest distance from the middle */
    double aspect; /* the longest of `half` over the shortest */
    /* A box's or a polyhedron's. Faces are flat and turn left seen from outside; a triangle
     * repeats its last vertex. */
    vec3 vertices[EXACT_MAX_VERTICES];
    int faces[EXACT_MAX_FACES][4];
    int vertex_count, face_count;
    vec3 core; /* all shapes but the torus are star-shaped about this point */
    vec3 center, axis;
    double degrees;
    mat3 rotation;
    bool container;
} exact_shape;

/* Of size 1, at the origin and not turned. A sphere ignores the aspect ratio. */
exact_shape exact_shape_draw(exact_random *random, exact_shape_kind kind, double aspect);
void exact_shape_scale(exact_shape *shape, double factor);
void exact_shape_turn(exact_shape *shape, vec3 axis, double degrees);
/* The solver's geometry, with `unit` as its scale. The caller destroys *surface, which is NULL for
 * a built-in shape. */
hybem_status exact_shape_geometry(const exact_shape *shape, double unit, hybem_geometry *geometry,
                                  hybem_surface **surface, hybem_error *err);

/* The shortest half side. */
static inline double exact_shape_thickness(const exact_shape *shape)
{
    return min2(shape->half.x, min2(shape->half.y, shape->half.z));
}

static inline vec3 exact_shape_place(const exact_shape *shape, vec3 own)
{
    return v3_add(shape->center, m3_apply(&shape->rotation, own));
}

/* The surface is made of charts on the unit square (u, v). Each line of constant v is an ellipse
 * or a segment: in the own frame, x = x[0] + f x[1] + g x[2] with (f, g) = (cos, sin)(2 pi u) or
 * (u, 0). The outward vector n dA / (du dv) has the same form. */
typedef struct {
    bool closed;
    vec3 x[3], area[3];
} exact_line;

/* In the own frame. The normal points into the medium, so inward on a container. */
typedef struct {
    vec3 x, normal;
    double area;
} exact_point;

int exact_shape_charts(const exact_shape *shape);
exact_line exact_shape_line(const exact_shape *shape, int chart, double v);
exact_point exact_line_point(const exact_shape *shape, const exact_line *line, double u);

/* The rest is in the scene's frame. */

bool exact_shape_contains(const exact_shape *shape, vec3 x);
/* The point that lies farthest along a direction. */
vec3 exact_shape_support(const exact_shape *shape, vec3 direction);
/* A point inside, at most `share` of the way from the core (a torus's circle) to the surface. */
vec3 exact_shape_draw_inside(const exact_shape *shape, exact_random *random, double share);

/* A ball inside a shape. On a convex shape or a torus it touches the surface along `toward`. */
typedef struct {
    vec3 center, toward;
    double radius;
} exact_ball;

exact_ball exact_shape_draw_ball(const exact_shape *shape, exact_random *random);

#endif
