#include "physics/exact/ellipsoid.h"

/* Carlson's R_D(x, y, z), by duplication until the arguments agree. */
static double carlson_d(double x, double y, double z)
{
    double sum = 0, share = 1;
    for (int turn = 0; turn < 40; turn++) {
        const double step = sqrt(x) * sqrt(y) + sqrt(y) * sqrt(z) + sqrt(z) * sqrt(x);
        sum += 3 * share / (sqrt(z) * (z + step));
        share /= 4;
        x = (x + step) / 4;
        y = (y + step) / 4;
        z = (z + step) / 4;
    }
    return sum + share * pow(z, -1.5);
}

vec3 hybem_ellipsoid_integrals(vec3 axes)
{
    const double a[3] = {axes.x * axes.x, axes.y * axes.y, axes.z * axes.z};
    vec3 m;
    for (int i = 0; i < 3; i++)
        m.at[i] = 2 * a[i] * carlson_d(a[(i + 1) % 3], a[(i + 2) % 3], a[i]) / 3;
    return m;
}

double hybem_ellipsoid_support(vec3 axes, vec3 x)
{
    return 1 /
           v3_norm(v3(x.x / (axes.x * axes.x), x.y / (axes.y * axes.y), x.z / (axes.z * axes.z)));
}

bool hybem_is_plain_ellipsoid(const hybem_setup *setup, hybem_ellipsoid *ellipsoid)
{
    const hybem_model *model = setup->model;
    const hybem_geometry *geometry = &model->bodies->geometry;
    const bool sphere = geometry->shape == HYBEM_SHAPE_SPHERE;
    ellipsoid->rotation = setup->mesh->placement.rotation;
    for (int c = 0; c < 3; c++)
        ellipsoid->axes.at[c] = geometry->scale * geometry->size[sphere ? 0 : c];
    return (sphere || geometry->shape == HYBEM_SHAPE_ELLIPSOID) && hybem_model_is_lone(model) &&
           model->bodies->kind == HYBEM_DIRICHLET && !model->varies &&
           !hybem_model_has_ambient(model) &&
           (geometry->origin_kind != HYBEM_ORIGIN_POINT || v3_norm(v3_load(geometry->origin)) == 0);
}
