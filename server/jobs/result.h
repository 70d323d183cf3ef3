/* Pieces of a result. Each is NULL when out of memory, which makes the json_pack around it fail.
 *
 * json_real gives NULL for a number that is not finite: "s:o*" then leaves the member out. */
#ifndef SERVER_JOBS_RESULT_H
#define SERVER_JOBS_RESULT_H

#include <jansson.h>

#include "hybem/geometry.h"
#include "hybem/scheme.h"

/* NULL also if a component is not finite. */
json_t *result_vector(const double vector[3]);
/* `unknowns` is left out if it is 0, and `repairs` if there is no surface. */
json_t *result_mesh(const hybem_mesh_summary *mesh, int unknowns, const hybem_surface *surface);
json_t *result_point_count(const hybem_point_count *count);
json_t *result_repairs(const hybem_surface *surface);
/* Appends to an array, or gives up the array and returns NULL. */
json_t *result_append_text(json_t *array, const char *text);

#endif
