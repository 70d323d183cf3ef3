#include "bodies/shapes.h"

#include "base/fail.h"

static hybem_status add_patch(hybem_patches *out, int degree, int columns, int rows,
                              hybem_patch **patch, hybem_error *err)
{
    *patch = hybem_patches_add(out);
    if (!*patch)
        return HYBEM_NO_MEMORY(err);
    return hybem_patch_init(*patch, (int[]){degree, degree}, (int[]){columns, rows}, err);
}

hybem_status hybem_shape_sheet(hybem_patches *out, double side, hybem_error *err)
{
    hybem_patch *patch = NULL;
    HYBEM_TRY(add_patch(out, 2, 4, 4, &patch, err));
    for (int j = 0; j < 4; j++)
        for (int i = 0; i < 4; i++)
            patch->net[4 * j + i] =
                hybem_weigh(v3(side * (hybem_basis_greville(&patch->basis[0], i) - 0.5),
                               side * (hybem_basis_greville(&patch->basis[1], j) - 0.5), 0),
                            1);
    return HYBEM_OK;
}

vec3 hybem_circle_point(int k)
{
    static const double xs[8] = {1, 1, 0, -1, -1, -1, 0, 1};
    return v3(xs[k % 8], xs[(k + 6) % 8], k % 2 ? sqrt(0.5) : 1);
}

hybem_status hybem_shape_add_rings(hybem_patches *out, int degree, int count, hybem_patch **added,
                                   hybem_error *err)
{
    hybem_patch *patch = *added = hybem_patches_add(out);
    if (!patch)
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(hybem_patch_init(patch, (int[]){2, degree}, (int[]){9, count}, err));
    for (const hybem_basis *basis = patch->basis; basis < patch->basis + 2; basis++)
        for (int k = 0, p = basis->degree; k <= basis->count + p; k++)
            basis->knots[k] = min_int(max_int(k - 1, 0) / p, (basis->count - 1) / p);
    return HYBEM_OK;
}

/* Revolves about z some Bezier curves, whose points are radius, height and weight. */
static hybem_status revolve_profile(hybem_patches *out, int degree, int count, const vec3 *profile,
                                    hybem_error *err)
{
    hybem_patch *patch = NULL;
    HYBEM_TRY(hybem_shape_add_rings(out, degree, count, &patch, err));
    for (int j = 0; j < count; j++)
        for (int i = 0; i < 9; i++) {
            const vec3 ring = hybem_circle_point(i), p = profile[j];
            patch->net[9 * j + i] = hybem_weigh(v3(p.x * ring.x, p.x * ring.y, p.y), ring.z * p.z);
        }
    return HYBEM_OK;
}

/* Some quarter arcs of a circle at `major` from the axis, from its lowest point. */
static hybem_status revolve(hybem_patches *out, int arcs, double major, double minor,
                            hybem_error *err)
{
    vec3 profile[9];
    for (int j = 0; j <= 2 * arcs; j++) {
        const vec3 p = hybem_circle_point(j + 6);
        profile[j] = v3(major + minor * p.x, minor * p.y, p.z);
    }
    return revolve_profile(out, 2, 2 * arcs + 1, profile, err);
}

hybem_status hybem_shape_cylinder(hybem_patches *out, double radius, double length,
                                  hybem_error *err)
{
    const double z = length / 2;
    return revolve_profile(
        out, 1, 4, (vec3[]){v3(0, -z, 1), v3(radius, -z, 1), v3(radius, z, 1), v3(0, z, 1)}, err);
}

hybem_status hybem_shape_disc(hybem_patches *out, double radius, hybem_error *err)
{
    return revolve_profile(out, 1, 2, (vec3[]){v3(radius, 0, 1), v3(0, 0, 1)}, err);
}

hybem_status hybem_shape_torus(hybem_patches *out, double major, double minor, hybem_error *err)
{
    return revolve(out, 4, major, minor, err);
}

hybem_status hybem_shape_revolved_sphere(hybem_patches *out, hybem_error *err)
{
    return revolve(out, 2, 0, 1, err);
}

/* Turns the last patch, the face about +z, into the other five. */
static hybem_status add_other_faces(hybem_patches *out, hybem_error *err)
{
    const int top = out->count - 1;
    for (int face = 1; face < 6; face++) {
        hybem_patch *patch = hybem_patches_add(out);
        if (!patch)
            return HYBEM_NO_MEMORY(err);
        HYBEM_TRY(hybem_patch_copy(patch, &out->items[top], err));
        const double sign = face < 3 ? 1 : -1;
        for (size_t k = 0; k < hybem_patch_points(patch); k++) {
            double *x = patch->net[k].at;
            const double turned[3] = {x[0], sign * x[1], sign * x[2]};
            for (int c = 0; c < 3; c++)
                x[(c + face) % 3] = turned[c];
        }
    }
    return HYBEM_OK;
}

hybem_status hybem_shape_box(hybem_patches *out, vec3 sides, hybem_error *err)
{
    hybem_patch *patch = NULL;
    HYBEM_TRY(add_patch(out, 1, 2, 2, &patch, err));
    for (int k = 0; k < 4; k++)
        patch->net[k] = hybem_weigh(v3(k & 1 ? 0.5 : -0.5, k & 2 ? 0.5 : -0.5, 0.5), 1);
    HYBEM_TRY(add_other_faces(out, err));
    for (int k = 0; k < 4 * 6; k++)
        for (int c = 0; c < 3; c++)
            out->items[out->count - 1 - k / 4].net[k % 4].at[c] *= sides.at[c];
    return HYBEM_OK;
}

/* Seen from the south pole, a face of the cube on the sphere is a plane region between four arcs
 * of 30 degrees: a rational biquadratic (X, Y, W). The way back to the sphere,
 * (2 X W, 2 Y W, W^2 - X^2 - Y^2) / (W^2 + X^2 + Y^2), multiplies Bernstein polynomials. */
hybem_status hybem_shape_tiled_sphere(hybem_patches *out, hybem_error *err)
{
    static const double choose2[3] = {1, 2, 1}, choose4[5] = {1, 4, 6, 4, 1};
    const double arc_weight = cos(HYBEM_PI / 12);
    const double corner = (sqrt(3) - 1) / 2, bulge = sqrt(2) / arc_weight - 1;
    vec3 plane[9];
    for (int k = 0; k < 9; k++) {
        const int i = k % 3 - 1, j = k / 3 - 1;
        const double weight = (i ? 1 : arc_weight) * (j ? 1 : arc_weight);
        const double reach = i && j ? corner : bulge;
        plane[k] = v3_scale(weight * choose2[i + 1] * choose2[j + 1], v3(i * reach, j * reach, 1));
    }
    hybem_patch *patch = NULL;
    HYBEM_TRY(add_patch(out, 4, 5, 5, &patch, err));
    for (int k = 0; k < 9; k++)
        for (int l = 0; l < 9; l++) {
            const int i = k % 3 + l % 3, j = k / 3 + l / 3;
            const vec3 a = plane[k], b = plane[l];
            const double square = a.x * b.x + a.y * b.y;
            const double term[4] = {2 * a.x * b.z, 2 * a.y * b.z, a.z * b.z - square,
                                    a.z * b.z + square};
            for (int c = 0; c < 4; c++)
                patch->net[5 * j + i].at[c] += term[c] / (choose4[i] * choose4[j]);
        }
    return add_other_faces(out, err);
}

/* Turns values at the Greville points into control points, in place. Quadratics give a
 * tridiagonal system whose first and last rows are those of the identity. */
static void interpolate(const hybem_basis *basis, hybem_weighted *values, size_t step,
                        double *upper)
{
    upper[0] = 0;
    for (int i = 1; i < basis->count - 1; i++) {
        const double t = hybem_basis_greville(basis, i);
        double row[3];
        hybem_basis_blossom(basis, i + 1, (double[]){t, t}, row);
        const double pivot = row[1] - row[0] * upper[i - 1];
        upper[i] = row[2] / pivot;
        for (int c = 0; c < 3; c++)
            values[i * step].at[c] =
                (values[i * step].at[c] - row[0] * values[(i - 1) * step].at[c]) / pivot;
    }
    for (int i = basis->count - 2; i > 0; i--)
        for (int c = 0; c < 3; c++)
            values[i * step].at[c] -= upper[i] * values[(i + 1) * step].at[c];
}

hybem_status hybem_shape_fitted_sphere(hybem_patches *out, int level, hybem_error *err)
{
    const int count = (1 << level) + 2;
    hybem_patch *patch = NULL;
    HYBEM_TRY(add_patch(out, 2, count, count, &patch, err));
    double *scratch = NULL;
    if (!HYBEM_NEW(scratch, count))
        return HYBEM_NO_MEMORY(err);
    const hybem_basis *basis = patch->basis;
    for (int i = 0; i < count; i++)
        scratch[i] = tan((2 * hybem_basis_greville(basis, i) - 1) * HYBEM_PI / 4);
    for (int j = 0; j < count; j++)
        for (int i = 0; i < count; i++)
            patch->net[(size_t)j * count + i] =
                hybem_weigh(v3_unit(v3(scratch[i], scratch[j], 1)), 1);
    for (int k = 0; k < count; k++)
        interpolate(basis, patch->net + (size_t)k * count, 1, scratch);
    for (int k = 0; k < count; k++)
        interpolate(basis, patch->net + k, (size_t)count, scratch);
    free(scratch);
    return add_other_faces(out, err);
}

double hybem_shape_reach(hybem_shape shape, const double size[3], vec3 direction)
{
    const double x = fabs(direction.x), y = fabs(direction.y), z = fabs(direction.z);
    switch (shape) {
    case HYBEM_SHAPE_SHEET:
        return size[0] * (x + y) / 2;
    case HYBEM_SHAPE_DISC:
        return size[0] * hypot(x, y);
    case HYBEM_SHAPE_ELLIPSOID:
        return v3_norm(v3(size[0] * x, size[1] * y, size[2] * z));
    case HYBEM_SHAPE_TORUS:
        return size[0] * hypot(x, y) + size[1];
    case HYBEM_SHAPE_BOX:
        return (size[0] * x + size[1] * y + size[2] * z) / 2;
    case HYBEM_SHAPE_CYLINDER:
        return size[0] * hypot(x, y) + size[1] * z / 2;
    default:
        return size[0];
    }
}

double hybem_shape_volume(hybem_shape shape, const double size[3])
{
    switch (shape) {
    case HYBEM_SHAPE_SPHERE:
        return 4 * HYBEM_PI * size[0] * size[0] * size[0] / 3;
    case HYBEM_SHAPE_ELLIPSOID:
        return 4 * HYBEM_PI * size[0] * size[1] * size[2] / 3;
    case HYBEM_SHAPE_TORUS:
        return 2 * HYBEM_PI * HYBEM_PI * size[0] * size[1] * size[1];
    case HYBEM_SHAPE_BOX:
        return size[0] * size[1] * size[2];
    case HYBEM_SHAPE_CYLINDER:
        return HYBEM_PI * size[0] * size[0] * size[1];
    default:
        return NAN;
    }
}
