/* Random arrangements of shapes, with their regions and probes. Nothing here knows the physics. */
#ifndef TESTS_EXACT_SCENE_H
#define TESTS_EXACT_SCENE_H

#include "quadrature.h"

enum { EXACT_MAX_BODIES = 4, EXACT_MAX_PROBES = 4 };

typedef struct {
    exact_shape shapes[EXACT_MAX_BODIES]; /* a container is the last */
    int count;
    double unit; /* the size of the first shape */
    vec3 origin; /* its center */
    bool turned; /* otherwise all is lined up with the axes, and flat faces may face each other */
    double tolerance;             /* to solve it to */
    double extreme;               /* the greatest aspect ratio, and size over gap, to draw */
    vec3 wall_point, wall_normal; /* a zero normal means no wall */
    double gap;                   /* the narrowest over the smaller body's size, or infinity */
    vec3 in_gap;
    double probes[3 * EXACT_MAX_PROBES];
    const char *probe_names[EXACT_MAX_PROBES];
    int probe_count;
} exact_scene;

/* An empty one. The tolerance is log-uniform from 1e-1 to 1e-8. The extreme is 1,000 at tolerances
 * down to 1e-3, and then falls log-linearly to 10 at 1e-8; in one scene of ten it is 1,000 whatever
 * the tolerance. 70 % of the scenes are turned, and 70 % are moved by up to ten sizes. The size is
 * 1 in half of them, and otherwise log-uniform over nine decades. */
exact_scene exact_scene_draw(exact_random *random);
/* With the probability `thin` log-uniform up to the extreme, and otherwise up to 3. */
double exact_scene_draw_aspect(const exact_scene *scene, exact_random *random, double thin);
/* With the probability `narrow` log-uniform from 1 / extreme to 0.3, and otherwise 0.3 to 3. */
double exact_scene_draw_gap(const exact_scene *scene, exact_random *random, double narrow);
/* A unit vector, which is along an axis unless the scene is turned. */
vec3 exact_scene_draw_direction(const exact_scene *scene, exact_random *random);

/* Adds a shape of size 1, scaled to `size` units. It lies `gap` times the smaller size beyond the
 * others, along `direction`. */
void exact_scene_add_body(exact_scene *scene, exact_random *random, exact_shape shape, double size,
                          vec3 direction, double gap);
/* After the bodies, add at most one of these. */
void exact_scene_add_wall(exact_scene *scene, vec3 normal, double gap);
void exact_scene_add_container(exact_scene *scene, exact_random *random, exact_shape shape,
                               double gap);
/* Spheres, ellipsoids, tori, boxes, cylinders and polyhedra. In a group, half are spheres. */
void exact_scene_add_bodies(exact_scene *scene, exact_random *random, int count, bool grouped);
/* Fills an empty scene with a container of any shape, which it gives. That is empty (58 %), or
 * holds one or two bodies. */
const exact_shape *exact_scene_fill_container(exact_scene *scene, exact_random *random);
/* One to four: far, near a surface, on one, or in the narrowest gap. */
void exact_scene_add_probes(exact_scene *scene, exact_random *random);

static inline bool exact_scene_has_wall(const exact_scene *scene)
{
    return v3_norm(scene->wall_normal) > 0;
}

/* Above this aspect ratio, a point inside a body makes a narrow peak on its surface. */
enum { EXACT_THIN = 4 };

/* Whether an ellipsoid fits inside, with its field smooth along the surface. That field has no
 * image in a wall. */
bool exact_scene_holds_ellipsoid(const exact_scene *scene, const exact_shape *shape);

/* The greatest distance from the middle of all bodies. */
double exact_scene_size(const exact_scene *scene);

/* Two or three regions, none of them empty: faces, slices across one of the shape's axes, or
 * slices between oblique planes. *name says which. */
exact_partition exact_partition_draw(const exact_shape *shape, exact_random *random,
                                     const char **name);

/* The regions of a body. Dirichlet and Neumann conditions mostly take turns. */
typedef struct {
    exact_partition partition;
    const char *name;
    bool neumann[EXACT_MAX_REGIONS];
    /* How the last region is written. */
    enum { EXACT_BY_FORMULA, EXACT_AS_THE_REST, EXACT_AS_THE_BODY } last;
} exact_region_plan;

exact_region_plan exact_region_plan_draw(const exact_shape *shape, exact_random *random);
/* For the place that the solver gives a formula. */
int exact_region_of_place(const exact_shape *shape, const exact_partition *partition,
                          const double place[6]);

#endif
