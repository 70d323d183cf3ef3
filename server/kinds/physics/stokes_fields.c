#include "kinds/physics/stokes_fields.h"

#include "request/field/value.h"

#define ZERO "[0, 0, 0]"

/* regions */

static const field_scope traction_regions = {region_is_neumann, "a region without a velocity"};
static const field_scope velocity_regions = {
    region_is_dirichlet, "a region without a traction, since the two contradict each other"};

static bool choose_region(void *record, const json_t *object, const char *pointer, failure *why)
{
    return region_choose(record, object, "velocity", "traction", pointer, why);
}

static const field region_fields[] = {
    {WHERE_FIELD},
    {GROUP_FIELD},
    {FIELD("velocity", FORMULAS, request_region, given), .scope = &velocity_regions},
    {FIELD("traction", FORMULAS, request_region, given), .scope = &traction_regions},
    {0},
};

/* boundary */

static bool is_driven(const void *record)
{
    return boundary_kind(record) == HYBEM_BOUNDARY_RIGID;
}

static bool is_free(const void *record)
{
    return boundary_kind(record) == HYBEM_BOUNDARY_FREE;
}

static bool has_traction(const void *record)
{
    return boundary_kind(record) == HYBEM_BOUNDARY_TRACTION;
}

static bool is_point_force(const void *record)
{
    return boundary_kind(record) == HYBEM_BOUNDARY_POINT_FORCE;
}

static bool can_slip(const void *record)
{
    return is_driven(record) || is_free(record);
}

static bool can_have_regions(const void *record)
{
    return !is_free(record) && !is_point_force(record);
}

static const field_scope driven_bodies = {
    is_driven, "a boundary without point_force, force, torque or traction, which contradict it"};
static const field_scope free_bodies = {is_free,
                                        "a boundary without point_force, which contradicts it"};
static const field_scope slipping_bodies = {
    can_slip, "a boundary without point_force or traction, which contradict it"};
#define NOT_FREE "a boundary without point_force, force or torque, which contradict it"
static const field_scope traction_bodies = {has_traction, NOT_FREE};
static const field_scope divided_bodies = {can_have_regions, NOT_FREE};
static const field_scope point_forces = {is_point_force, "a boundary with point_force"};

static hybem_boundary_kind kind_given(const json_t *object)
{
    if (json_object_get(object, "point_force"))
        return HYBEM_BOUNDARY_POINT_FORCE;
    if (json_object_get(object, "force") || json_object_get(object, "torque"))
        return HYBEM_BOUNDARY_FREE;
    if (json_object_get(object, "traction"))
        return HYBEM_BOUNDARY_TRACTION;
    return json_object_get(object, "regions") && json_object_size(object) == 1
               ? HYBEM_BOUNDARY_REGIONS
               : HYBEM_BOUNDARY_RIGID;
}

static bool choose_boundary(void *record, const json_t *object, const char *pointer, failure *why)
{
    ((request_boundary *)record)->core.kind = kind_given(object);
    return json_object_size(object) > 0 ||
           field_refuse(why, pointer,
                        "is empty. Give velocity, angular_velocity, force, torque, slip, traction, "
                        "regions or point_force.");
}

static const field point_force_fields[] = {
    {FIELD("position", VECTOR, hybem_boundary, position), .example = ZERO},
    {FIELD("force", VECTOR, hybem_boundary, force), .example = "[0, 0, 1]"},
    {0},
};

#define BOUNDARY(key, kind, member) FIELD(key, kind, request_boundary, member)

static const field boundary_fields[] = {
    {BOUNDARY("velocity", FORMULAS, velocity), .scope = &driven_bodies, .fallback = ZERO},
    {BOUNDARY("angular_velocity", VECTOR, core.angular_velocity), .scope = &driven_bodies,
     .fallback = ZERO},
    {BOUNDARY("force", VECTOR, core.force), .scope = &free_bodies, .fallback = ZERO},
    {BOUNDARY("torque", VECTOR, core.torque), .scope = &free_bodies, .fallback = ZERO},
    {BOUNDARY("slip", FORMULAS, slip), .scope = &slipping_bodies,
     .given = offsetof(request_boundary, has_slip)},
    {BOUNDARY("traction", FORMULAS, traction), .scope = &traction_bodies},
    {REGIONS_FIELD(region_fields, choose_region), .scope = &divided_bodies},
    {BOUNDARY("point_force", OBJECT, core), .fields = point_force_fields, .scope = &point_forces},
    {0},
};

static const field body_fields[] = {
    {BODY_GEOMETRY_FIELD},
    {CONTAINER_FIELD},
    {BODY_BOUNDARY_FIELD(boundary_fields, choose_boundary)},
    {0},
};

const field wall_fields[] = {
    {FIELD("point", VECTOR, hybem_wall, point), .fallback = ZERO},
    {FIELD("normal", VECTOR, hybem_wall, normal), .fallback = "[0, 0, 1]"},
    {0},
};

static const field ambient_fields[] = {
    {FIELD("velocity", VECTOR, hybem_ambient, velocity), .fallback = ZERO},
    {FIELD("gradient", MATRIX, hybem_ambient, gradient),
     .fallback = "[" ZERO ", " ZERO ", " ZERO "]"},
    {0},
};

const field stokes_solve_fields[] = {
    {KIND_FIELD},
    {LABEL_FIELD},
    {STOKES_PHYSICS_FIELD},
    {BODIES_FIELD(body_fields)},
    {GEOMETRY_FIELD},
    {SCHEME_FIELD},
    {BOUNDARY_FIELD(boundary_fields, choose_boundary), .example = "{\"velocity\": [0, 0, 1]}",
     .advice = " for a body that is moved, or {\"force\": [0, 0, 0]} for a free one"},
    {WALL_FIELD},
    {OPTIONAL("ambient", OBJECT, ambient), .fields = ambient_fields},
    {VISCOSITY_FIELD},
    {TOLERANCE_FIELD},
    {SOLVER_FIELD},
    {PROBES_FIELD},
    {GRID_FIELD},
    {0},
};
