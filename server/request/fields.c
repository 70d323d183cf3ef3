#include "request/fields.h"

#include <float.h>
#include <limits.h>
#include <string.h>

#include "request/field/value.h"

_Static_assert(sizeof(hybem_shape) == sizeof(int), "choices are stored through int pointers");

const field_range positive_range = {HYBEM_MIN_LENGTH, HYBEM_MAX_LENGTH,
                                    "a positive number, from 1e-30 to 1e30"};
static const field_range hydration = {0, HYBEM_MAX_LENGTH, "a number from 0 to 1e30"};
static const field_range turn_count = {HYBEM_MIN_TURNS, HYBEM_MAX_TURNS,
                                       "a number from 0.001 to 1000"};
static const field_range patch_count = {1, 6, "1 or 6"};
static const field_range level = {0, HYBEM_MAX_LEVEL, NULL};
const field_range degree_range = {1, HYBEM_MAX_DEGREE, NULL};
static const field_range order = {1, HYBEM_MAX_N0, NULL};
static const field_range residual = {1e-15, 1 - DBL_EPSILON / 2,
                                     "a number of at least 1e-15 and below 1"};
const field_range tolerance_range = {
    HYBEM_MIN_TOLERANCE, 1 - DBL_EPSILON / 2,
    "a number of at least " SPELT(HYBEM_MIN_TOLERANCE) " and below 1"};
static const field_range integral_accuracy = {1e-14, 1 - DBL_EPSILON / 2,
                                              "a number of at least 1e-14 and below 1"};
static const field_range ring_count = {1, HYBEM_MAX_RINGS, NULL};
static const field_range unknown_count = {1, INT_MAX, "a whole number from 1 to 2147483647"};
static const field_range iterations = {1, 100000, NULL};
const field_range text_range = {0, 1000, NULL};

/* geometry */

static hybem_shape shape_of(const void *record)
{
    return ((const request_geometry *)record)->core.shape;
}

static bool is_sheet(const void *record)
{
    return shape_of(record) == HYBEM_SHAPE_SHEET;
}

static bool is_sphere(const void *record)
{
    return shape_of(record) == HYBEM_SHAPE_SPHERE;
}

static bool is_ellipsoid(const void *record)
{
    return shape_of(record) == HYBEM_SHAPE_ELLIPSOID;
}

static bool is_torus(const void *record)
{
    return shape_of(record) == HYBEM_SHAPE_TORUS;
}

static bool is_box(const void *record)
{
    return shape_of(record) == HYBEM_SHAPE_BOX;
}

static bool is_cylinder(const void *record)
{
    return shape_of(record) == HYBEM_SHAPE_CYLINDER;
}

static bool is_helix(const void *record)
{
    return shape_of(record) == HYBEM_SHAPE_HELIX;
}

static bool is_cylinder_or_helix(const void *record)
{
    return is_cylinder(record) || is_helix(record);
}

static bool is_sphere_or_disc(const void *record)
{
    return is_sphere(record) || shape_of(record) == HYBEM_SHAPE_DISC;
}

static bool has_patches(const void *record)
{
    return is_sphere(record) || is_ellipsoid(record);
}

static bool is_read(const void *record)
{
    return shape_of(record) == HYBEM_SHAPE_SURFACE;
}

static bool is_file(const void *record)
{
    return is_read(record) && ((const request_geometry *)record)->spheres.count == 0;
}

static const field_scope atom_files = {is_file, "a file of atoms without radii"};
static const field_scope unions = {is_read, "atoms and beads"};
static const field_scope image_files = {is_file, "a voxel image"};
static const field_scope sheets = {is_sheet, "a sheet"};
static const field_scope boxes = {is_box, "a box; \"scale\" resizes any body"};
static const field_scope spheres_and_discs = {is_sphere_or_disc, "a sphere or a disc"};
static const field_scope cylinders = {is_cylinder, "a cylinder"};
static const field_scope cylinders_and_helices = {
    is_cylinder_or_helix, "a cylinder or a helix; an ellipsoid takes semi_axes, and a torus "
                          "major_radius and minor_radius"};
static const field_scope helices = {is_helix, "a helix"};
static const field_scope ellipsoids = {is_ellipsoid, "an ellipsoid"};
static const field_scope tori = {is_torus, "a torus"};
static const field_scope patched_shapes = {has_patches, "a sphere or an ellipsoid"};

static const field_choice shapes[] = {
    {"sheet", HYBEM_SHAPE_SHEET},
    {"sphere", HYBEM_SHAPE_SPHERE},
    {"ellipsoid", HYBEM_SHAPE_ELLIPSOID},
    {"torus", HYBEM_SHAPE_TORUS},
    {"box", HYBEM_SHAPE_BOX},
    {"cylinder", HYBEM_SHAPE_CYLINDER},
    {"disc", HYBEM_SHAPE_DISC},
    {"helix", HYBEM_SHAPE_HELIX},
    {0},
};

static bool has_named_origin(const void *record)
{
    return ((const request_geometry *)record)->core.origin_kind == HYBEM_ORIGIN_CENTROID;
}

static bool has_origin_point(const void *record)
{
    return ((const request_geometry *)record)->core.origin_kind == HYBEM_ORIGIN_POINT;
}

static const field_scope named_origins = {has_named_origin, "a name"};
static const field_scope origin_points = {has_origin_point, "a point"};
static const field_choice origin_names[] = {{"centroid", HYBEM_ORIGIN_CENTROID}, {0}};

/* `origin` is a name or a point, and each has its row in the table. */
static bool choose_origin(request_geometry *geometry, const json_t *object, const char *pointer,
                          failure *why)
{
    const json_t *origin = json_object_get(object, "origin");
    if (!origin)
        return true;
    const bool named = json_is_string(origin) && strcmp(json_string_value(origin), "centroid") == 0;
    geometry->core.origin_kind = named ? HYBEM_ORIGIN_CENTROID : HYBEM_ORIGIN_POINT;
    if (named || json_array_size(origin) == 3)
        return true;
    char place[POINTER_SIZE];
    pointer_join(place, pointer, "origin");
    return field_refuse_value(why, place, "\"centroid\" or a point of the file, [x, y, z]", origin);
}

static bool check_one_source(const json_t *object, const char *pointer, failure *why)
{
    const int sources = !!json_object_get(object, "shape") + !!json_object_get(object, "mesh") +
                        !!json_object_get(object, "file") + !!json_object_get(object, "spheres");
    return sources == 1 ||
           field_refuse(
               why, pointer,
               "has %s source. Give exactly one: \"shape\", \"spheres\", \"mesh\" (the id of an "
               "upload) or, in hybem run, \"file\".",
               sources ? "more than one" : "no");
}

bool prepare_geometry(void *record, const json_t *object, const char *pointer, failure *why)
{
    return check_one_source(object, pointer, why) && choose_origin(record, object, pointer, why);
}

#define GEOMETRY(key, kind, member) FIELD(key, kind, request_geometry, member)

static const field rotation_fields[] = {
    {FIELD("axis", VECTOR, hybem_geometry, axis), .example = "[0, 0, 1]"},
    {FIELD("degrees", NUMBER, hybem_geometry, degrees), .example = "90"},
    {0},
};

const field geometry_fields[] = {
    {GEOMETRY("shape", CHOICE, core.shape), .choices = shapes},
    {GEOMETRY("mesh", TEXT, mesh), .range = &text_range, .unkeyed = true}, /* keyed by content */
    {GEOMETRY("file", TEXT, file), .range = &text_range, .unkeyed = true},
    {GEOMETRY("size", NUMBER, core.size[0]), .scope = &sheets, .range = &positive_range,
     .fallback = "1"},
    {GEOMETRY("radius", NUMBER, core.size[0]), .scope = &spheres_and_discs,
     .range = &positive_range, .fallback = "1"},
    {GEOMETRY("size", VECTOR, core.size), .scope = &boxes, .range = &positive_range,
     .fallback = "[1, 1, 1]"},
    {GEOMETRY("radius", NUMBER, core.size[0]), .scope = &cylinders_and_helices,
     .range = &positive_range, .fallback = "1"},
    {GEOMETRY("length", NUMBER, core.size[1]), .scope = &cylinders, .range = &positive_range,
     .example = "4"},
    {GEOMETRY("semi_axes", VECTOR, core.size), .scope = &ellipsoids, .range = &positive_range,
     .example = "[3, 2, 1]"},
    {GEOMETRY("major_radius", NUMBER, core.size[0]), .scope = &tori, .range = &positive_range,
     .example = "2"},
    {GEOMETRY("minor_radius", NUMBER, core.size[1]), .scope = &tori, .range = &positive_range,
     .example = "0.5"},
    {GEOMETRY("patches", INTEGER, core.patches), .scope = &patched_shapes, .range = &patch_count},
    {GEOMETRY("level", INTEGER, core.level), .range = &level,
     .given = offsetof(request_geometry, has_level)},
    {GEOMETRY("degree", INTEGER, core.degree), .range = &degree_range},
    {GEOMETRY("scale", NUMBER, core.scale), .range = &positive_range, .fallback = "1"},
    {GEOMETRY("rotation", OBJECT, core), .fields = rotation_fields,
     .fallback = "{\"axis\": [0, 0, 1], \"degrees\": 0}"},
    {GEOMETRY("center", VECTOR, core.center), .fallback = "[0, 0, 0]"},
    {GEOMETRY("origin", CHOICE, core.origin_kind), .scope = &named_origins,
     .choices = origin_names},
    {GEOMETRY("origin", VECTOR, core.origin), .scope = &origin_points},
    {GEOMETRY("spheres", SPHERES, spheres)},
    {GEOMETRY("atom_radius", NUMBER, options.atom_radius), .scope = &atom_files,
     .range = &positive_range},
    {GEOMETRY("hydration", NUMBER, options.hydration), .scope = &unions, .range = &hydration,
     .given = offsetof(request_geometry, has_hydration)},
    {GEOMETRY("threshold", NUMBER, options.threshold), .scope = &image_files,
     .given = offsetof(request_geometry, options.has_threshold)},
    {GEOMETRY("spacing", VECTOR, options.spacing), .scope = &image_files, .range = &positive_range,
     .given = offsetof(request_geometry, has_spacing)},
    {GEOMETRY("pitch", NUMBER, core.size[1]), .scope = &helices, .range = &positive_range,
     .example = "4"},
    {GEOMETRY("turns", NUMBER, core.turns), .scope = &helices, .range = &turn_count,
     .example = "3"},
    {GEOMETRY("wire_radius", NUMBER, core.size[2]), .scope = &helices, .range = &positive_range,
     .example = "0.1"},
    {0},
};

/* scheme */

static const field_choice scheme_names[] = {
    {"auto", HYBEM_SCHEME_AUTO}, {"G", HYBEM_SCHEME_G},     {"DG", HYBEM_SCHEME_DG},
    {"DGr", HYBEM_SCHEME_DGR},   {"DGw", HYBEM_SCHEME_DGW}, {0},
};

static const field_choice weight_variants[] = {
    {"flat", HYBEM_WEIGHTS_FLAT},
    {"simple", HYBEM_WEIGHTS_SIMPLE},
    {"curved", HYBEM_WEIGHTS_CURVED},
    {0},
};

static bool adjusts_weights(const void *record)
{
    return ((const hybem_scheme *)record)->name == HYBEM_SCHEME_DGW;
}

static bool refines_rings(const void *record)
{
    return ((const hybem_scheme *)record)->name == HYBEM_SCHEME_DGR;
}

static bool is_automatic(const void *record)
{
    return ((const hybem_scheme *)record)->name == HYBEM_SCHEME_AUTO;
}

static bool has_base_order(const void *record)
{
    return !is_automatic(record);
}

static const field_scope adjusted_schemes = {adjusts_weights, "the scheme DGw"};
static const field_scope ringed_schemes = {refines_rings, "the scheme DGr"};
static const field_scope automatic_schemes = {is_automatic, "the scheme auto"};
static const field_scope fixed_schemes = {has_base_order, "the schemes G, DG, DGr and DGw"};

/* Whoever gives n0 has one of the paper's schemes in mind, so n0 without a name is a wrong value,
 * and not a combination that a study would skip. */
bool prepare_scheme(void *record, const json_t *object, const char *pointer, failure *why)
{
    (void)record;
    if (json_object_get(object, "name") || !json_object_get(object, "n0"))
        return true;
    char place[POINTER_SIZE];
    pointer_join(place, pointer, "n0");
    field_refuse(
        why, place,
        "needs a scheme that has a base order. Add \"name\": \"DGr\" (or G, DG or DGw), or "
        "leave n0 out for auto, which chooses its own orders.");
    return failure_classify(why, FAULT_VALUE);
}

const field scheme_fields[] = {
    {FIELD("name", CHOICE, hybem_scheme, name), .choices = scheme_names, .any_case = true,
     .fallback = "\"auto\""},
    {FIELD("n0", INTEGER, hybem_scheme, n0), .range = &order, .scope = &fixed_schemes,
     .fallback = "3"},
    {FIELD("weights", CHOICE, hybem_scheme, weights), .choices = weight_variants,
     .scope = &adjusted_schemes, .fallback = "\"flat\""},
    {FIELD("rings", INTEGER, hybem_scheme, rings), .range = &ring_count, .scope = &ringed_schemes,
     .fallback = "1"},
    {FIELD("tolerance", NUMBER, hybem_scheme, tolerance), .range = &integral_accuracy,
     .scope = &automatic_schemes, .fallback = SPELT(DEFAULT_SCHEME_TOLERANCE), .deferred = true},
    {0},
};

/* bodies */

const field_range body_count_range = {1, HYBEM_MAX_BODIES, NULL};

const field bare_body_fields[] = {{BODY_GEOMETRY_FIELD}, {CONTAINER_FIELD}, {0}};

static bool has_no_list(const void *record)
{
    return ((const request *)record)->bodies.count == 0;
}

const field_scope single_bodies = {has_no_list, "a request without \"bodies\""};

const field_range region_count_range = {1, 1000, NULL};

bool region_is_neumann(const void *record)
{
    return ((const request_region *)record)->neumann;
}

bool region_is_dirichlet(const void *record)
{
    return !region_is_neumann(record);
}

bool region_choose(void *record, const json_t *object, const char *dirichlet, const char *neumann,
                   const char *pointer, failure *why)
{
    ((request_region *)record)->neumann = json_object_get(object, neumann) != NULL;
    return region_is_neumann(record) || json_object_get(object, dirichlet) ||
           field_refuse(why, pointer, "has no condition. Give it a %s or a %s.", dirichlet,
                        neumann);
}

hybem_boundary_kind boundary_kind(const void *record)
{
    return ((const request_boundary *)record)->core.kind;
}

/* physics */

const field physics_fields[] = {
    {.name = "name", .type = FIELD_TEXT, .range = &text_range, .example = "\"laplace\""},
    {0},
};

/* solver */

const field_choice request_methods[] = {
    {"auto", HYBEM_METHOD_AUTO},
    {"direct", HYBEM_METHOD_DIRECT},
    {"gmres", HYBEM_METHOD_GMRES},
    {0},
};

const field_choice request_operators[] = {
    {"auto", HYBEM_OPERATOR_AUTO},
    {"dense", HYBEM_OPERATOR_DENSE},
    {"sum", HYBEM_OPERATOR_SUM},
    {"fast", HYBEM_OPERATOR_FAST},
    {0},
};

const field solver_fields[] = {
    {FIELD("method", CHOICE, hybem_solver, method), .choices = request_methods,
     .fallback = "\"auto\""},
    {FIELD("operator", CHOICE, hybem_solver, operator_kind), .choices = request_operators,
     .fallback = "\"auto\""},
    {FIELD("tolerance", NUMBER, hybem_solver, tolerance), .range = &residual},
    {FIELD("max_iterations", INTEGER, hybem_solver, max_iterations), .range = &iterations},
    {FIELD("max_unknowns", INTEGER, hybem_solver, max_unknowns), .range = &unknown_count},
    {0},
};

/* grid */

static const field_range grid_count = {1, HYBEM_MAX_GRID_POINTS,
                                       "a whole number from 1 to 16777216"};

const field grid_fields[] = {
    {FIELD("min", VECTOR, hybem_flow_grid, min), .example = "[-3, 0, -3]"},
    {FIELD("max", VECTOR, hybem_flow_grid, max), .example = "[3, 0, 3]"},
    {FIELD("count", COUNTS, hybem_flow_grid, count), .range = &grid_count,
     .example = "[61, 1, 61]"},
    {0},
};
