/* Pieces of a result. Each is NULL when out of memory, which makes the json_pack around it fail.
 *
 * json_real gives NULL for a number that is not finite: "s:o*" then leaves the member out. */
#ifndef SERVER_KINDS_OUTPUT_RESULT_H
#define SERVER_KINDS_OUTPUT_RESULT_H

#include <jansson.h>

#include "hybem/geometry.h"
#include "request/request.h"

/* NULL also if a component is not finite. */
json_t *result_vector(const double vector[3]);
/* null for a number that is not finite, such as an error that the solver cannot tell. */
json_t *result_number(double value);
json_t *result_location(hybem_location location);
/* Rows of `size` numbers; NULL also if one is not finite. */
json_t *result_matrix(const double *entries, int size);
json_t *result_point_count(const hybem_point_count *count);

#endif
