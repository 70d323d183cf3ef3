/* A polyhedron with sides t r acts as a sphere whose radius is off by a share of the order t^3 (see
 * geodesic.h). Loads grow at most as the cube of a body's size, so their error is 3 times that
 * share times the body's sensitivity to the radius of its spheres. */
#include "bodies/spheres/fineness.h"

#include "base/symmetric.h"
#include "bodies/spheres/geodesic.h"

/* Of t^3 in that share. Solves on dimers, chains, lattices, clusters of atoms and a sphere with
 * small beads on it, each against frequency 8, gave at most 0.0042. Uncut faces gave 0.006 on
 * 64,000 atoms. */
static const double cut_roughness = 0.005, uncut_roughness = 0.0075;
/* These bound the memory: the faces that a tolerance may ask for, and those beyond which even an
 * icosahedron is too fine. */
static const double most_faces = 1e6, most_coarse_faces = 2.5e6;
/* Up to this many faces, bare icosahedra cost a solve more by their corners than they save. */
static const double cheap_faces = 2e5;

/* The radius of the sphere whose surface has the body's least radius of gyration about an axis. A
 * straight chain is no thicker than its beads, however long it is. */
static double girth(const hybem_sphere_set *set, const double *areas, const bool *kept)
{
    double area = 0, own = 0;
    vec3 middle = v3(0, 0, 0);
    for (int k = 0; k < set->count; k++) {
        area += kept[k] * areas[k];
        middle = v3_step(middle, kept[k] * areas[k], set->items[k].center);
    }
    mat3 spread = {0};
    for (int k = 0; k < set->count; k++) {
        const vec3 x = v3_step(set->items[k].center, -1 / area, middle);
        const double weight = kept[k] * areas[k] / area;
        own += weight * set->items[k].radius * set->items[k].radius;
        m3_add_square(&spread, weight, x);
    }
    mat3 axes;
    const vec3 variances = hybem_symmetric_eigen(spread, &axes);
    return sqrt(own + 1.5 * max2(0, variances.y + variances.z));
}

/* A solid body of radius R has the sensitivity r / R. A cloud of N beads lets the medium in as far
 * as Brinkman's length, l = R sqrt(2 R / (9 N r)). That falls as r^(-1/2), which adds l / (2 R). */
hybem_union_profile hybem_union_profile_of(const hybem_sphere_set *set,
                                           const hybem_union_measures *measures, const bool *kept)
{
    hybem_union_profile profile = {0};
    double area = 0, radii = 0; /* the second is N r */
    for (int k = 0; k < set->count; k++) {
        const double r = set->items[k].radius, exposed = kept[k] * measures->areas[k];
        profile.count += kept[k];
        profile.exposure += exposed / (4 * HYBEM_PI * r * r);
        profile.radius += exposed * r;
        radii += exposed / (4 * HYBEM_PI * r);
        area += exposed;
    }
    profile.radius /= area;
    double reach = 0;
    for (int k = 0; k < set->count; k++)
        reach = max2(reach, v3_distance(set->items[k].center, measures->centroid));
    const double solid = profile.radius / girth(set, measures->areas, kept);
    profile.sensitivity = min2(1, solid + sqrt(2 * reach / (9 * radii)) / 2);
    return profile;
}

double hybem_fineness_error(const hybem_union_profile *profile, hybem_fineness fineness)
{
    return 3 * (fineness.cut ? cut_roughness : uncut_roughness) *
           pow(hybem_geodesic_side(fineness.frequency), 3) * profile->sensitivity;
}

/* A patch of n faces' area has about 4 sqrt(n) faces along its border, which are cut in two. */
static double expected_faces(const hybem_union_profile *profile, hybem_fineness fineness)
{
    const double inner = profile->exposure * hybem_geodesic_faces(fineness.frequency);
    const double bordered = profile->count - profile->exposure;
    return inner + (fineness.cut ? 8 : 1) * sqrt(inner * max2(0, bordered));
}

hybem_fineness hybem_fineness_for(const hybem_union_profile *profile, double error)
{
    const hybem_fineness icosahedra = {1, true}, whole_icosahedra = {1, false};
    if (expected_faces(profile, whole_icosahedra) > most_coarse_faces)
        return (hybem_fineness){0, false};
    if (expected_faces(profile, icosahedra) > most_faces)
        return whole_icosahedra;
    hybem_fineness fineness = icosahedra;
    for (;;) {
        const hybem_fineness finer = {fineness.frequency + 1, true};
        const double faces = expected_faces(profile, finer);
        const bool wanted = hybem_fineness_error(profile, fineness) > error ||
                            (fineness.frequency == 1 && faces < cheap_faces);
        if (!wanted || faces > most_faces)
            return fineness;
        fineness = finer;
    }
}
