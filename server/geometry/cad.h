/* CAD files as curved elements, as fine as a tolerance needs. */
#ifndef SERVER_GEOMETRY_CAD_H
#define SERVER_GEOMETRY_CAD_H

#include "hybem/cad.h"
#include "hybem/geometry.h"
#include "request/problem.h"

/* The surface carries its measured error, which is larger than wanted if a limit was reached. If no
 * mesh bounds a body, it is one with a defect. */
hybem_surface *cad_mesh(const hybem_cad *cad, double tolerance, problem *why);

#endif
