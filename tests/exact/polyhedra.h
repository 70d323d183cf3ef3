/* The shapes with flat faces. Points are in the shape's own frame. */
#ifndef TESTS_EXACT_POLYHEDRA_H
#define TESTS_EXACT_POLYHEDRA_H

#include "shapes.h"

/* These two set the name, the vertices, the faces and the core, to fill the box `half`. */
void exact_polyhedron_box(exact_shape *shape);
void exact_polyhedron_draw(exact_shape *shape, exact_random *random);

exact_line exact_polyhedron_line(const exact_shape *shape, int face, double v);
bool exact_polyhedron_contains(const exact_shape *shape, vec3 x);
/* The greatest ball about the core that no face's plane cuts. */
exact_ball exact_polyhedron_ball(const exact_shape *shape);
/* In multiples of `unit`. */
hybem_status exact_polyhedron_build(const exact_shape *shape, double unit, hybem_surface **surface,
                                    hybem_error *err);

#endif
