/* At a convex edge the density grows as d^(lambda - 1) in the distance d, with lambda from 1/2 for
 * a knife to 1 for no edge. A panel's coordinate is graded there, so that d is the square of it.
 * The density per area of the master element then goes as s^(2 lambda - 1), which polynomials
 * follow far better: the error of its integrals falls twice as fast with the degree. The surface
 * stays the same. */
#ifndef HYBEM_MESH_CREASES_H
#define HYBEM_MESH_CREASES_H

#include "mesh/mesh.h"

/* The element beyond the point s of a side, or the element itself if there is none. */
int hybem_side_neighbour(const hybem_mesh *mesh, int element, int side, double s);
/* By how much the normal turns across a side, in radians; negative where the edge is concave. The
 * neighbour is the element itself if there is no other. */
double hybem_crease_angle(const hybem_mesh *mesh, int element, int side, int *neighbour);
/* Whether a side is no pole, and meets no other element. */
bool hybem_side_is_rim(const hybem_mesh *mesh, int element, int side);
/* Whether the density is singular at a side: at a sharp convex edge, or on a sheet at any sharp
 * edge and at the rim. It gives the neighbour as hybem_crease_angle does. */
bool hybem_side_is_sharp(const hybem_mesh *mesh, int element, int side, int *neighbour);
/* Grades one direction of a Bezier patch toward its low end, its high end or both. The degree
 * doubles or triples. */
hybem_status hybem_patch_grade(hybem_patch *patch, int direction, const bool ends[2],
                               hybem_error *err);

#endif
