/* The places where a CAD file's mesh must be finer, since a narrow gap magnifies its error. */
#ifndef SERVER_GEOMETRY_ZONES_H
#define SERVER_GEOMETRY_ZONES_H

#include "hybem/cad.h"

enum { MOST_ZONES = 400 };

/* A ball, in the file's coordinates, in which the element size is span / per_circle. It shrinks
 * with the global size, so the next finer mesh can measure the error of this one there too. */
typedef struct {
    double middle[3], radius, span;
} zone;

typedef struct {
    zone items[MOST_ZONES];
    int count;
} zone_list;

/* The greatest of a measured mesh's deviations, each over what is demanded there. */
double zones_excess(const hybem_surface *mesh, const hybem_demands *demands);
/* Adds one for each demand that the mesh fails, or nearly. False if there is none, or if they are
 * too many and none is added: a mesh that is finer all over will then do better. */
bool zones_add(zone_list *zones, const hybem_surface *mesh, int per_circle,
               const hybem_demands *demands);

#endif
