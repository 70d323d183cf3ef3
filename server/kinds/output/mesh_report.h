/* What is said of a geometry file. `hybem check FILE` prints the report and exits 0, or prints a
 * problem document and exits 2, so the daemon can have uploads parsed outside its own process. */
#ifndef SERVER_KINDS_OUTPUT_MESH_REPORT_H
#define SERVER_KINDS_OUTPUT_MESH_REPORT_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

#include "base/failure.h"
#include "hybem/geometry.h"
#include "hybem/solution.h"
#include "request/request.h"

/* {id, format, patches, elements, degree, components, closed, faceted, area, volume, defect,
 * groups[], repairs[], centroid, bounds, unit}, `image` for a voxel image, `spheres` for atoms and
 * beads, and `needs` if an option had to be guessed. */
json_t *mesh_report_create(const void *bytes, size_t size, hybem_read_options options,
                           failure *why);
/* The way back from a stored report. */
bool mesh_report_info(const json_t *report, hybem_surface_info *info);
/* The member `mesh` of a result. `unknowns` is left out if it is 0, and `repairs` if no body is
 * from a file. `solution` may be NULL. */
json_t *mesh_report_for_result(const hybem_mesh_summary *mesh, int unknowns, const request *req,
                               const hybem_solution *solution);

#endif
