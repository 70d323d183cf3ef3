#include "kinds/physics/laplace_fields.h"

#include "request/field/value.h"

/* regions */

static const field_scope flux_regions = {region_is_neumann, "a region without a value"};
static const field_scope value_regions = {
    region_is_dirichlet, "a region without a flux, since the two contradict each other"};

static bool choose_region(void *record, const json_t *object, const char *pointer, failure *why)
{
    return region_choose(record, object, "value", "flux", pointer, why);
}

static const field region_fields[] = {
    {WHERE_FIELD},
    {GROUP_FIELD},
    {FIELD("value", FORMULA, request_region, given), .scope = &value_regions},
    {FIELD("flux", FORMULA, request_region, given), .scope = &flux_regions},
    {0},
};

/* boundary */

/* The kind is 0 for a container that has no boundary, and so has the value 0. */
static bool has_value(const void *record)
{
    return boundary_kind(record) == HYBEM_BOUNDARY_VALUE || boundary_kind(record) == 0;
}

static bool has_flux(const void *record)
{
    return boundary_kind(record) == HYBEM_BOUNDARY_FLUX;
}

static bool is_point_source(const void *record)
{
    return boundary_kind(record) == HYBEM_BOUNDARY_POINT_SOURCE;
}

static bool can_have_regions(const void *record)
{
    return !is_point_source(record);
}

#define NO_SOURCE "a boundary without point_source, which contradicts it"
static const field_scope value_bodies = {
    has_value, "a boundary without point_source or flux, which contradict it"};
static const field_scope flux_bodies = {has_flux, NO_SOURCE};
static const field_scope divided_bodies = {can_have_regions, NO_SOURCE};
static const field_scope point_sources = {is_point_source, "a boundary with point_source"};

static hybem_boundary_kind kind_given(const json_t *object)
{
    if (json_object_get(object, "point_source"))
        return HYBEM_BOUNDARY_POINT_SOURCE;
    if (json_object_get(object, "flux"))
        return HYBEM_BOUNDARY_FLUX;
    return json_object_get(object, "value") ? HYBEM_BOUNDARY_VALUE : HYBEM_BOUNDARY_REGIONS;
}

static bool choose_boundary(void *record, const json_t *object, const char *pointer, failure *why)
{
    ((request_boundary *)record)->core.kind = kind_given(object);
    return json_object_size(object) > 0 ||
           field_refuse(why, pointer, "is empty. Give value, flux, regions or point_source.");
}

static const field point_source_fields[] = {
    {FIELD("position", VECTOR, hybem_boundary, position), .example = "[0, 0, 0]"},
    {0},
};

static const field boundary_fields[] = {
    {FIELD("value", FORMULA, request_boundary, value), .scope = &value_bodies},
    {FIELD("flux", FORMULA, request_boundary, flux), .scope = &flux_bodies},
    {REGIONS_FIELD(region_fields, choose_region), .scope = &divided_bodies},
    {FIELD("point_source", OBJECT, request_boundary, core), .fields = point_source_fields,
     .scope = &point_sources},
    {0},
};

static const field body_fields[] = {
    {BODY_GEOMETRY_FIELD},
    {CONTAINER_FIELD},
    {BODY_BOUNDARY_FIELD(boundary_fields, choose_boundary)},
    {0},
};

static const field ambient_fields[] = {
    {FIELD("field", VECTOR, hybem_ambient, field), .fallback = "[0, 0, 0]"},
    {0},
};

const field laplace_solve_fields[] = {
    {KIND_FIELD},
    {LABEL_FIELD},
    {PHYSICS_FIELD},
    {BODIES_FIELD(body_fields)},
    {GEOMETRY_FIELD},
    {SCHEME_FIELD},
    {BOUNDARY_FIELD(boundary_fields, choose_boundary), .example = "{\"value\": 1}",
     .advice = " for a conductor, or {\"flux\": 0} for an insulator"},
    {OPTIONAL("ambient", OBJECT, ambient), .fields = ambient_fields},
    {TOLERANCE_FIELD},
    {SOLVER_FIELD},
    {PROBES_FIELD},
    {GRID_FIELD},
    {0},
};
