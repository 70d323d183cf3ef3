#include "request/flow_fields.h"

#include "request/field/value.h"

#define ZERO "[0, 0, 0]"

/* regions */

static bool gives_traction(const void *record)
{
    return ((const request_region *)record)->traction;
}

static bool gives_velocity(const void *record)
{
    return !gives_traction(record);
}

static const field_scope traction_regions = {gives_traction, "a region without a velocity"};
static const field_scope velocity_regions = {
    gives_velocity, "a region without a traction, since the two contradict each other"};

static bool choose_region(void *record, const json_t *object, const char *pointer, failure *why)
{
    ((request_region *)record)->traction = json_object_get(object, "traction") != NULL;
    return gives_traction(record) || json_object_get(object, "velocity") ||
           field_refuse(why, pointer, "has no condition. Give it a velocity or a traction.");
}

static const field_range name_length = {0, 1000, NULL};

static const field region_fields[] = {
    {FIELD("where", FORMULA, request_region, where), .given = offsetof(request_region, has_where)},
    {FIELD("group", NAME, request_region, group), .range = &name_length},
    {FIELD("velocity", FORMULAS, request_region, given), .scope = &velocity_regions},
    {FIELD("traction", FORMULAS, request_region, given), .scope = &traction_regions},
    {0},
};

/* boundary */

static hybem_boundary_kind kind_of(const void *record)
{
    return ((const request_boundary *)record)->core.kind;
}

static bool is_driven(const void *record)
{
    return kind_of(record) == HYBEM_BOUNDARY_RIGID;
}

static bool is_free(const void *record)
{
    return kind_of(record) == HYBEM_BOUNDARY_FREE;
}

static bool is_loaded(const void *record)
{
    return kind_of(record) == HYBEM_BOUNDARY_TRACTION;
}

static bool is_point_force(const void *record)
{
    return kind_of(record) == HYBEM_BOUNDARY_POINT_FORCE;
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
static const field_scope loaded_bodies = {is_loaded, NOT_FREE};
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

bool choose_boundary(void *record, const json_t *object, const char *pointer, failure *why)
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

static const field_range region_count = {1, 1000, NULL};

#define BOUNDARY(key, kind, member) FIELD(key, kind, request_boundary, member)

const field boundary_fields[] = {
    {BOUNDARY("velocity", FORMULAS, velocity), .scope = &driven_bodies, .fallback = ZERO},
    {BOUNDARY("angular_velocity", VECTOR, core.angular_velocity), .scope = &driven_bodies,
     .fallback = ZERO},
    {BOUNDARY("force", VECTOR, core.force), .scope = &free_bodies, .fallback = ZERO},
    {BOUNDARY("torque", VECTOR, core.torque), .scope = &free_bodies, .fallback = ZERO},
    {BOUNDARY("slip", FORMULAS, slip), .scope = &slipping_bodies,
     .given = offsetof(request_boundary, has_slip)},
    {BOUNDARY("traction", FORMULAS, traction), .scope = &loaded_bodies},
    {BOUNDARY("regions", LIST, regions), .scope = &divided_bodies, .fields = region_fields,
     .item_size = sizeof(request_region), .range = &region_count, .prepare = choose_region},
    {BOUNDARY("point_force", OBJECT, core), .fields = point_force_fields, .scope = &point_forces},
    {0},
};

const field body_fields[] = {
    {BODY_GEOMETRY_FIELD},
    {CONTAINER_FIELD},
    {FIELD("boundary", OBJECT, request_body, boundary), .fields = boundary_fields,
     .prepare = choose_boundary, .given = offsetof(request_body, has_boundary)},
    {0},
};

const field wall_fields[] = {
    {FIELD("point", VECTOR, hybem_wall, point), .fallback = ZERO},
    {FIELD("normal", VECTOR, hybem_wall, normal), .fallback = "[0, 0, 1]"},
    {0},
};

const field ambient_fields[] = {
    {FIELD("velocity", VECTOR, hybem_ambient, velocity), .fallback = ZERO},
    {FIELD("gradient", MATRIX, hybem_ambient, gradient),
     .fallback = "[" ZERO ", " ZERO ", " ZERO "]"},
    {0},
};
