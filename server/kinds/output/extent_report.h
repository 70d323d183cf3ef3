/* `centroid`, `bounds` and `unit`, as every report of a geometry gives them. */
#ifndef SERVER_KINDS_OUTPUT_EXTENT_REPORT_H
#define SERVER_KINDS_OUTPUT_EXTENT_REPORT_H

#include "hybem/solution.h"
#include "request/request.h"

/* Each adds the three members to `report`, which it takes and gives back; NULL when out of memory.
 */
json_t *extent_report_add(json_t *report, const hybem_geometry *geometry);
/* For all of a request's bodies, as placed. As in the volume, a container has no share in the
 * centroid unless it is alone. The unit is the one that all files with a unit agree on. */
json_t *extent_report_add_all(json_t *report, const request *req, const hybem_solution *solution);

/* A body's geometry with the surface that was solved; without a solution, as it was given. */
hybem_geometry solved_geometry(const request *req, const hybem_solution *solution, int body);

#endif
