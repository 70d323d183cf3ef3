#include "bodies/placement.h"

#include "base/fail.h"
#include "bodies/helix.h"
#include "bodies/shapes.h"
#include "mesh/extent.h"
#include "repair/repair.h"

/* Heuristic: an ellipsoid is a needle if one semi-axis is this many times the others. */
static const double needle_ratio = 15;
/* Of a shape's lengths, as the manual promises it. */
static const double most_ratio = 1e4;

hybem_geometry hybem_geometry_default(void)
{
    return (hybem_geometry){
        .shape = HYBEM_SHAPE_SPHERE, .size = {1, 1, 1}, .level = -1, .scale = 1, .axis = {0, 0, 1}};
}

typedef enum {
    GIVEN,
    SHEET,
    DISC,
    TORUS,
    BOX,
    CYLINDER,
    HELIX,
    REVOLVED_SPHERE,
    TILED_SPHERE,
    FITTED_SPHERE
} form;

/* The long axis of an ellipsoid like a needle, or -1. A pole suits such a tip; on a tile, both
 * families of lines would run along the needle. */
static int needle_axis(const hybem_geometry *geometry)
{
    const double *size = geometry->size;
    for (int c = 0; c < 3 && geometry->shape == HYBEM_SHAPE_ELLIPSOID && geometry->patches == 0;
         c++)
        if (size[c] > needle_ratio * max2(size[(c + 1) % 3], size[(c + 2) % 3]))
            return c;
    return -1;
}

static form form_of(const hybem_geometry *geometry)
{
    if (geometry->shape == HYBEM_SHAPE_SURFACE)
        return GIVEN;
    if (geometry->shape == HYBEM_SHAPE_SHEET)
        return SHEET;
    if (geometry->shape == HYBEM_SHAPE_DISC)
        return DISC;
    if (geometry->shape == HYBEM_SHAPE_TORUS)
        return TORUS;
    if (geometry->shape == HYBEM_SHAPE_BOX)
        return BOX;
    if (geometry->shape == HYBEM_SHAPE_CYLINDER)
        return CYLINDER;
    if (geometry->shape == HYBEM_SHAPE_HELIX)
        return HELIX;
    if (geometry->patches == 6)
        return FITTED_SPHERE;
    const bool below_quartic = geometry->degree > 0 && geometry->degree < 4;
    return geometry->patches == 1 || below_quartic || needle_axis(geometry) >= 0 ? REVOLVED_SPHERE
                                                                                 : TILED_SPHERE;
}

static hybem_status check_length(const char *field, const char *name, double value,
                                 hybem_error *err)
{
    if (value >= HYBEM_MIN_LENGTH && value <= HYBEM_MAX_LENGTH)
        return HYBEM_OK;
    return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, field,
                        "%s is %g; give a positive number from %g to %g", name, value,
                        HYBEM_MIN_LENGTH, HYBEM_MAX_LENGTH);
}

static hybem_status check_lengths(const char *field, const char *name, const double *size,
                                  int count, double *greatest, hybem_error *err)
{
    double least = INFINITY;
    for (int c = 0; c < count; c++) {
        HYBEM_TRY(check_length(field, name, size[c], err));
        *greatest = max2(*greatest, size[c]);
        least = min2(least, size[c]);
    }
    if (*greatest > most_ratio * least)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, field,
                            "the shape's lengths differ too much; keep their ratios within 10000");
    return HYBEM_OK;
}

/* Gives the greatest of the shape's lengths. */
static hybem_status check_shape(const hybem_geometry *geometry, double *length, hybem_error *err)
{
    const double *size = geometry->size;
    *length = size[0];
    switch (geometry->shape) {
    case HYBEM_SHAPE_SHEET:
        return check_length("/geometry/size", "size", size[0], err);
    case HYBEM_SHAPE_DISC:
    case HYBEM_SHAPE_SPHERE:
        return check_length("/geometry/radius", "radius", size[0], err);
    case HYBEM_SHAPE_ELLIPSOID:
        return check_lengths("/geometry/semi_axes", "a semi-axis", size, 3, length, err);
    case HYBEM_SHAPE_BOX:
        return check_lengths("/geometry/size", "a side", size, 3, length, err);
    case HYBEM_SHAPE_CYLINDER:
        HYBEM_TRY(check_length("/geometry/radius", "radius", size[0], err));
        return check_lengths("/geometry/length", "length", size, 2, length, err);
    case HYBEM_SHAPE_HELIX:
        HYBEM_TRY(check_length("/geometry/radius", "radius", size[0], err));
        HYBEM_TRY(check_lengths("/geometry/pitch", "pitch", size, 2, length, err));
        HYBEM_TRY(check_lengths("/geometry/wire_radius", "wire_radius", size, 3, length, err));
        return hybem_helix_check(geometry, err);
    case HYBEM_SHAPE_TORUS:
        HYBEM_TRY(check_length("/geometry/major_radius", "major_radius", size[0], err));
        HYBEM_TRY(check_length("/geometry/minor_radius", "minor_radius", size[1], err));
        if (!(size[1] < size[0] && size[1] >= 1 / most_ratio * size[0]))
            return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/geometry/minor_radius",
                                "minor_radius is %g; make it less than major_radius, %g, or the "
                                "torus cuts itself, and at least 1/10000 of it",
                                size[1], size[0]);
        return HYBEM_OK;
    default:
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/geometry", "give a shape or a surface");
    }
}

static hybem_status check_placement(const hybem_geometry *geometry, double length, hybem_error *err)
{
    HYBEM_TRY(check_length("/geometry/scale", "scale", geometry->scale, err));
    HYBEM_TRY(check_length("/geometry/scale", "the scaled size", geometry->scale * length, err));
    const double axis = v3_norm(v3_load(geometry->axis));
    if (!isfinite(geometry->degrees) || (geometry->degrees != 0 && !(axis > 0 && isfinite(axis))))
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/geometry/rotation/axis",
                            "a rotation needs a finite angle and an axis that is not zero");
    if (!(v3_norm(v3_load(geometry->center)) <= HYBEM_MAX_LENGTH))
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/geometry/center",
                            "center is too far away; keep it within %g of the origin",
                            HYBEM_MAX_LENGTH);
    if (geometry->origin_kind == HYBEM_ORIGIN_POINT &&
        !(max2(1, geometry->scale) * v3_norm(v3_load(geometry->origin)) <= HYBEM_MAX_LENGTH))
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/geometry/origin",
                            "origin is too far away; keep it within %g, also once it is scaled",
                            HYBEM_MAX_LENGTH);
    return HYBEM_OK;
}

static hybem_status check_refinement(const hybem_geometry *geometry, int own_degree,
                                     hybem_error *err)
{
    const bool round =
        geometry->shape == HYBEM_SHAPE_SPHERE || geometry->shape == HYBEM_SHAPE_ELLIPSOID;
    if (geometry->patches != 0 && !(round && (geometry->patches == 1 || geometry->patches == 6)))
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/geometry/patches",
                            "patches is %d; spheres and ellipsoids take 1 or 6, other shapes none",
                            geometry->patches);
    if (geometry->level < -1 || geometry->level > HYBEM_MAX_LEVEL)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/geometry/level",
                            "level is %d; give a whole number from 0 to %d", geometry->level,
                            HYBEM_MAX_LEVEL);
    if (geometry->degree != 0 &&
        (geometry->degree < own_degree || geometry->degree > HYBEM_MAX_DEGREE))
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/geometry/degree",
                            "degree is %d; it can only be raised, so give %d to %d",
                            geometry->degree, own_degree, HYBEM_MAX_DEGREE);
    return HYBEM_OK;
}

hybem_status hybem_geometry_forecast(const hybem_geometry *geometry, hybem_forecast *forecast,
                                     hybem_error *err)
{
    static const hybem_surface_info built_in[] = {
        [SHEET] = {.elements = 4, .degree = 2, .defect = "a sheet is open; choose a closed shape"},
        [DISC] = {.elements = 4, .degree = 2, .defect = "a disc is open; choose a closed shape"},
        [TORUS] = {.elements = 16, .degree = 2, .closed = true},
        [BOX] = {.elements = 6, .degree = 1, .closed = true},
        [CYLINDER] = {.elements = 12, .degree = 2, .closed = true},
        [REVOLVED_SPHERE] = {.elements = 8, .degree = 2, .closed = true},
        [TILED_SPHERE] = {.elements = 6, .degree = 4, .closed = true},
        [FITTED_SPHERE] = {.elements = 6, .degree = 2, .closed = true},
    };
    const form kind = form_of(geometry);
    const hybem_surface_info *info = kind != GIVEN       ? &built_in[kind]
                                     : geometry->surface ? &geometry->surface->info
                                                         : geometry->surface_info;
    double length = 0;
    if (kind == GIVEN && info)
        length = sqrt(info->area);
    else
        HYBEM_TRY(check_shape(geometry, &length, err));
    if (!info)
        return HYBEM_ERR_ARGUMENT;
    hybem_surface_info helix;
    if (kind == HELIX) {
        helix = hybem_helix_info(geometry);
        info = &helix;
    }
    HYBEM_TRY(check_placement(geometry, length, err));
    HYBEM_TRY(check_refinement(geometry, info->degree, err));
    const int degree = max_int(info->degree, geometry->degree);
    const double parts = ldexp(1, max_int(geometry->level, 0));
    const bool may_be_discontinuous =
        kind == GIVEN || kind == BOX || kind == CYLINDER || kind == DISC || kind == HELIX;
    const double side =
        kind == FITTED_SPHERE ? parts * (degree - 1) + 1 : parts + degree - !may_be_discontinuous;
    *forecast = (hybem_forecast){info->elements * parts * parts, info->elements * side * side + 2,
                                 degree, info->defect[0] ? info->defect : NULL, info->closed};
    return HYBEM_OK;
}

static hybem_status shape_patches(const hybem_geometry *geometry, hybem_patches *patches,
                                  hybem_error *err)
{
    const double *size = geometry->size;
    const form kind = form_of(geometry);
    if (kind == SHEET)
        return hybem_shape_sheet(patches, size[0], err);
    if (kind == DISC)
        return hybem_shape_disc(patches, size[0], err);
    if (kind == TORUS)
        return hybem_shape_torus(patches, size[0], size[1], err);
    if (kind == BOX)
        return hybem_shape_box(patches, v3_load(size), err);
    if (kind == CYLINDER)
        return hybem_shape_cylinder(patches, size[0], size[1], err);
    HYBEM_TRY(kind == REVOLVED_SPHERE ? hybem_shape_revolved_sphere(patches, err)
              : kind == TILED_SPHERE
                  ? hybem_shape_tiled_sphere(patches, err)
                  : hybem_shape_fitted_sphere(patches, max_int(geometry->level, 0), err));
    const int turn = (needle_axis(geometry) + 1) % 3;
    for (int p = 0; p < patches->count; p++)
        for (size_t k = 0; k < hybem_patch_points(&patches->items[p]); k++) {
            double *point = patches->items[p].net[k].at;
            const vec3 unit = v3_load(point);
            for (int c = 0; c < 3; c++)
                point[c] = unit.at[(c + 3 - turn) % 3] *
                           size[geometry->shape == HYBEM_SHAPE_SPHERE ? 0 : c];
        }
    return HYBEM_OK;
}

static hybem_status shape_surface(const hybem_geometry *geometry, hybem_surface **out,
                                  hybem_error *err)
{
    if (form_of(geometry) == HELIX)
        return hybem_helix_surface(geometry, out, err);
    hybem_patches patches = {0};
    hybem_status status = shape_patches(geometry, &patches, err);
    if (status == HYBEM_OK)
        status = hybem_surface_create(&patches, "shape", out, err);
    hybem_patches_free(&patches);
    return status;
}

/* Measured from the surface's middle, so the centroid of a far body keeps all its digits. */
static vec3 origin_of(const hybem_geometry *geometry, const hybem_surface *surface)
{
    if (geometry->origin_kind == HYBEM_ORIGIN_CENTROID)
        return surface->centroid;
    const bool given = geometry->origin_kind == HYBEM_ORIGIN_POINT;
    return v3_sub(given ? v3_load(geometry->origin) : v3(0, 0, 0), surface->middle);
}

static vec3 scale_and_turn(const hybem_placement *placement, vec3 x)
{
    return v3_scale(placement->scale, m3_apply(&placement->rotation, x));
}

/* Rodrigues' formula. */
static hybem_placement place(const hybem_geometry *geometry, const hybem_surface *surface)
{
    const vec3 axis = v3_unit(v3_load(geometry->axis));
    const double angle = fmod(geometry->degrees, 360) * HYBEM_PI / 180;
    hybem_placement placement = {.scale = geometry->scale, .center = v3_load(geometry->center)};
    for (int c = 0; c < 3; c++) {
        const vec3 unit = v3(c == 0, c == 1, c == 2);
        placement.rotation.row[c] =
            v3_step(v3_step(v3_scale(cos(angle), unit), sin(angle), v3_cross(unit, axis)),
                    (1 - cos(angle)) * axis.at[c], axis);
    }
    placement.pivot = scale_and_turn(&placement, origin_of(geometry, surface));
    return placement;
}

hybem_status hybem_placed_init(hybem_placed *placed, const hybem_geometry *geometry,
                               const hybem_surface *known, hybem_error *err)
{
    *placed = (hybem_placed){.surface = known ? known : geometry->surface};
    hybem_forecast forecast;
    HYBEM_TRY(hybem_geometry_forecast(geometry, &forecast, err));
    if (form_of(geometry) != GIVEN && !known) {
        HYBEM_TRY(shape_surface(geometry, &placed->owned, err));
        placed->surface = placed->owned;
    }
    if (!placed->surface)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/geometry", "give the surface itself");
    placed->placement = place(geometry, placed->surface);
    return HYBEM_OK;
}

void hybem_placed_free(hybem_placed *placed)
{
    hybem_surface_destroy(placed->owned);
    *placed = (hybem_placed){0};
}

vec3 hybem_placed_centroid(const hybem_placed *placed)
{
    return scale_and_turn(&placed->placement, placed->surface->centroid);
}

/* Of a built-in shape, in closed form: making its surface would add a tenth to a small solve. */
static void measure_shape(const hybem_geometry *geometry, const mat3 *rotation, hybem_box *box,
                          double *volume)
{
    const bool helix = form_of(geometry) == HELIX;
    for (int c = 0; c < 3; c++) {
        const vec3 axis = rotation->row[c];
        box->high.at[c] = helix ? hybem_helix_reach(geometry, axis)
                                : hybem_shape_reach(geometry->shape, geometry->size, axis);
        box->low.at[c] =
            helix ? -hybem_helix_reach(geometry, v3_scale(-1, axis)) : -box->high.at[c];
    }
    *volume =
        helix ? hybem_helix_volume(geometry) : hybem_shape_volume(geometry->shape, geometry->size);
}

hybem_status hybem_geometry_extent(const hybem_geometry *geometry, hybem_extent *extent,
                                   hybem_error *err)
{
    const hybem_surface about_origin = {
        .centroid = form_of(geometry) == HELIX ? hybem_helix_centroid(geometry) : v3(0, 0, 0)};
    const bool given = form_of(geometry) == GIVEN;
    hybem_placed placed; /* owns nothing, since its surface is known */
    HYBEM_TRY(hybem_placed_init(&placed, geometry, given ? geometry->surface : &about_origin, err));
    const hybem_placement *placement = &placed.placement;
    hybem_box box;
    double volume = placed.surface->info.volume;
    if (given)
        HYBEM_TRY(hybem_surface_bounds(placed.surface, &placement->rotation, &box, err));
    else
        measure_shape(geometry, &placement->rotation, &box, &volume);
    v3_store(extent->centroid, hybem_to_world(placement, hybem_placed_centroid(&placed)));
    v3_store(extent->bounds[0], hybem_to_world(placement, v3_scale(placement->scale, box.low)));
    v3_store(extent->bounds[1], hybem_to_world(placement, v3_scale(placement->scale, box.high)));
    extent->volume = pow(placement->scale, 3) * volume;
    extent->unit = placement->scale == 1 ? placed.surface->info.unit : 0;
    return HYBEM_OK;
}

int hybem_geometry_parts(const hybem_geometry *geometry)
{
    return form_of(geometry) == FITTED_SPHERE ? 1 : 1 << max_int(geometry->level, 0);
}
