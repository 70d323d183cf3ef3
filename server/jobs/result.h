/* Pieces of a result. Each is NULL when out of memory, which makes the json_pack around it fail.
 *
 * json_real gives NULL for a number that is not finite: "s:o*" then leaves the member out. */
#ifndef SERVER_JOBS_RESULT_H
#define SERVER_JOBS_RESULT_H

#include <jansson.h>

#include "hybem/geometry.h"
#include "request/typed.h"

/* NULL also if a component is not finite. */
json_t *result_vector(const double vector[3]);
/* Rows of `size` numbers; NULL also if one is not finite. */
json_t *result_matrix(const double *entries, int size);
/* `unknowns` is left out if it is 0, and `repairs` if no body is from a file. */
json_t *result_mesh(const hybem_mesh_summary *mesh, int unknowns, const request *req);
json_t *result_point_count(const hybem_point_count *count);
/* Appends each, after the prefix, to the array, which it takes and gives back. */
json_t *result_repairs(json_t *repairs, const char *prefix, const hybem_surface *surface);

#endif
