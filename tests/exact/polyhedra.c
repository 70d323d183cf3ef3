#include "polyhedra.h"

#include "hybem/build.h"

enum { MAX_SIDES = 8 };

static void add_face(exact_shape *shape, int a, int b, int c, int d)
{
    int *face = shape->faces[shape->face_count++];
    face[0] = a;
    face[1] = b;
    face[2] = c;
    face[3] = d;
}

/* Stacks copies of a polygon about z, each with a (scale, height). The first and the last are
 * points. A flat end of three or four sides is one face. */
static void stack(exact_shape *shape, int sides, const vec3 *polygon, int levels,
                  const double (*level)[2])
{
    const int rings = levels - 2, top = (rings - 1) * sides;
    for (int r = 0; r < rings; r++)
        for (int k = 0; k < sides; k++) {
            const int here = r * sides + k, next = r * sides + (k + 1) % sides;
            shape->vertices[shape->vertex_count++] =
                v3_step(v3(0, 0, level[r + 1][1]), level[r + 1][0], polygon[k]);
            if (r + 1 < rings)
                add_face(shape, here, next, next + sides, here + sides);
        }
    for (int upper = 0; upper < 2; upper++) {
        const double height = level[upper ? levels - 1 : 0][1];
        if (sides <= 4 && height == level[upper ? rings : 1][1]) {
            if (upper)
                add_face(shape, top, top + 1, top + 2, top + sides - 1);
            else
                add_face(shape, sides - 1, sides - 2, sides - 3, 0);
            continue;
        }
        const int apex = shape->vertex_count++;
        shape->vertices[apex] = v3(0, 0, height);
        for (int k = 0; k < sides; k++)
            add_face(shape, upper ? top + k : (k + 1) % sides, upper ? top + (k + 1) % sides : k,
                     apex, apex);
    }
}

/* Maps the bounding box onto `half`. The origin becomes the core. */
static void fill_box(exact_shape *shape)
{
    for (int c = 0; c < 3; c++) {
        double low = 0, high = 0;
        for (int k = 0; k < shape->vertex_count; k++) {
            low = min2(low, shape->vertices[k].at[c]);
            high = max2(high, shape->vertices[k].at[c]);
        }
        const double middle = (low + high) / 2, stretch = 2 * shape->half.at[c] / (high - low);
        for (int k = 0; k < shape->vertex_count; k++)
            shape->vertices[k].at[c] = stretch * (shape->vertices[k].at[c] - middle);
        shape->core.at[c] = -stretch * middle;
    }
}

static const struct {
    const char *name;
    int count;
    double levels[5][2];
} profiles[] = {{"prism", 4, {{0, -1}, {1, -1}, {1, 1}, {0, 1}}},
                {"pyramid", 3, {{0, -1}, {1, -1}, {0, 3}}},
                {"bipyramid", 3, {{0, -1}, {1, 0}, {0, 1}}},
                {"faceted ball", 5, {{0, -1}, {0.7, -0.7}, {1, 0}, {0.7, 0.7}, {0, 1}}}};

void exact_polyhedron_box(exact_shape *shape)
{
    const vec3 square[] = {v3(1, 1, 0), v3(-1, 1, 0), v3(-1, -1, 0), v3(1, -1, 0)};
    shape->name = "box";
    stack(shape, 4, square, profiles[0].count, profiles[0].levels);
    fill_box(shape);
}

void exact_polyhedron_draw(exact_shape *shape, exact_random *random)
{
    const int profile = DRAW_CHOICE(random, 35, 30, 25, 10);
    const int sides = 3 + DRAW_CHOICE(random, 30, 25, 15, 20, 5, 5);
    const bool notched = sides >= 5 && profile == 0 && draw_chance(random, 0.6);
    vec3 polygon[MAX_SIDES] = {0};
    for (int k = 0; k < sides; k++) {
        const double angle = 2 * HYBEM_PI * (k + draw_between(random, -0.15, 0.15)) / sides;
        polygon[k] = v3_scale(notched && k == 0 ? 0.25 : 1, v3(cos(angle), sin(angle), 0));
    }
    shape->name = notched ? "notched prism" : profiles[profile].name;
    stack(shape, sides, polygon, profiles[profile].count, profiles[profile].levels);
    fill_box(shape);
}

static void corners_of(const exact_shape *shape, int face, vec3 origin, vec3 corners[4])
{
    for (int k = 0; k < 4; k++)
        corners[k] = v3_sub(shape->vertices[shape->faces[face][k]], origin);
}

exact_line exact_polyhedron_line(const exact_shape *shape, int face, double v)
{
    vec3 p[4];
    corners_of(shape, face, v3(0, 0, 0), p);
    const vec3 left = v3_sub(p[3], p[0]), right = v3_sub(p[2], p[1]);
    const vec3 along = v3_step(v3_scale(1 - v, v3_sub(p[1], p[0])), v, v3_sub(p[2], p[3]));
    return (exact_line){.x = {v3_step(p[0], v, left), along},
                        .area = {v3_cross(along, left), v3_cross(along, v3_sub(right, left))}};
}

/* Van Oosterom and Strackee 1983 */
static double solid_angle(vec3 a, vec3 b, vec3 c)
{
    return 2 * atan2(v3_dot(a, v3_cross(b, c)), 1 + v3_dot(a, b) + v3_dot(b, c) + v3_dot(c, a));
}

bool exact_polyhedron_contains(const exact_shape *shape, vec3 x)
{
    double angle = 0;
    for (int face = 0; face < shape->face_count; face++) {
        vec3 p[4];
        corners_of(shape, face, x, p);
        for (int k = 1; k < 3; k++)
            angle += solid_angle(v3_unit(p[0]), v3_unit(p[k]), v3_unit(p[k + 1]));
    }
    return angle > 2 * HYBEM_PI;
}

exact_ball exact_polyhedron_ball(const exact_shape *shape)
{
    exact_ball ball = {shape->core, .radius = INFINITY};
    for (int face = 0; face < shape->face_count; face++) {
        const exact_line line = exact_polyhedron_line(shape, face, 0);
        const vec3 normal = v3_unit(line.area[0]);
        const double distance = v3_dot(normal, v3_sub(line.x[0], shape->core));
        if (distance < (1 - 1e-9) * ball.radius)
            ball = (exact_ball){shape->core, normal, distance};
    }
    return ball;
}

hybem_status exact_polyhedron_build(const exact_shape *shape, double unit, hybem_surface **surface,
                                    hybem_error *err)
{
    hybem_builder *builder = NULL;
    hybem_status status = hybem_builder_create(&builder, err);
    for (int k = 0; k < shape->vertex_count && status == HYBEM_OK; k++) {
        const vec3 x = v3_scale(1 / unit, shape->vertices[k]);
        status = hybem_builder_add_node(builder, x.at, err);
    }
    for (int k = 0; k < shape->face_count && status == HYBEM_OK; k++) {
        const int *face = shape->faces[k];
        status = hybem_builder_add_element(builder, face[2] == face[3] ? 3 : 4, face, NULL, err);
    }
    if (status == HYBEM_OK)
        status = hybem_builder_finish(builder, "polyhedron", surface, err);
    hybem_builder_destroy(builder);
    return status;
}
