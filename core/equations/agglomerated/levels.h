/* The fields of a solution on agglomerates away from the surfaces, and the levels that follow. */
#ifndef HYBEM_EQUATIONS_AGGLOMERATED_LEVELS_H
#define HYBEM_EQUATIONS_AGGLOMERATED_LEVELS_H

#include "base/work.h"
#include "equations/fields.h"

/* The single layer's part of one field, for the first `rhs_count` right-hand sides, without the
 * coefficient: values[point * rhs_count + rhs]. */
hybem_status hybem_agglomerated_layer_at(const hybem_fields *fields, hybem_field_kind kind,
                                         int rhs_count, double tolerance, const vec3 *points,
                                         int count, vec3 *values, hybem_stage stage,
                                         hybem_error *err);

/* The equations leave a multiple of n open on each closed part of an incompressible medium's
 * surface. Only the pictures show it. This sets the levels of fields.h, from points just inside. */
hybem_status hybem_agglomerated_levels(hybem_fields *fields, hybem_error *err);

#endif
