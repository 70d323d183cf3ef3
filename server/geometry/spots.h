/* The places where a CAD file's mesh must be finer, since a narrow gap magnifies its error. */
#ifndef SERVER_GEOMETRY_SPOTS_H
#define SERVER_GEOMETRY_SPOTS_H

#include "hybem/cad.h"

enum { MOST_SPOTS = 400 };

/* A ball, in the file's coordinates, where the elements are `span` over their number to a circle.
 * So each finer mesh is finer there too, and can measure the error of the one before. */
typedef struct {
    double middle[3], radius, span;
} spot;

typedef struct {
    spot items[MOST_SPOTS];
    int count;
} spot_list;

/* The greatest of a measured mesh's deviations, each over what is demanded there. */
double spots_excess(const hybem_surface *mesh, const hybem_demands *demands);
/* Adds one for each demand that the mesh fails, or nearly. False if there is none, or if they are
 * too many and none is added: a mesh that is finer all over will then do better. */
bool spots_add(spot_list *spots, const hybem_surface *mesh, int per_circle,
               const hybem_demands *demands);

#endif
