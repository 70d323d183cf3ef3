/* CAD files as curved elements, as fine as a tolerance needs. */
#ifndef SERVER_GEOMETRY_CAD_H
#define SERVER_GEOMETRY_CAD_H

#include "base/failure.h"
#include "hybem/cad.h"
#include "hybem/geometry.h"

/* Of a job's tolerance, for the mesh's error in open fluid, and again for that at gaps. */
#define CAD_SHARE_OF_TOLERANCE 0.2

typedef struct {
    double error; /* relative, in open fluid */
    hybem_demands demands;
} cad_accuracy;

/* The surface carries its measured error, which is larger than wanted if a limit was reached. If no
 * mesh bounds a body, it is one with a defect. */
hybem_surface *cad_mesh(const hybem_cad *cad, cad_accuracy wanted, failure *why);

#endif
