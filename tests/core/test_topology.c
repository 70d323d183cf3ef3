#include <string.h>

#include "bodies/shapes.h"
#include "check.h"
#include "mesh/mesh.h"
#include "meshes.h"
#include "nurbs/lagrange.h"
#include "repair/repair.h"

static const vec3 zero = {.at = {0, 0, 0}}, ones = {.at = {1, 1, 1}};

static vec3 placed(vec3 x, vec3 center, vec3 half)
{
    return v3_add(center, v3(x.x * half.x, x.y * half.y, x.z * half.z));
}

static void add_box(hybem_facets *facets, int n, vec3 center, vec3 half)
{
    for (int index = 0; index < 12 * n * n; index++) {
        vec3 x[3];
        cube_triangle(n, index, x);
        for (int k = 0; k < 3; k++)
            x[k] = placed(x[k], center, half);
        add_loose_face(facets, 3, 1, x);
    }
}

/* The nodes in Gmsh's order, by its recursive definition. */
static void lagrange_nodes(int corners, int order, const vec3 *c, vec3 *x)
{
    vec3 inner[4];
    for (int k = 0; k < corners; k++) {
        const vec3 ahead = v3_sub(c[(k + 1) % corners], c[k]);
        const vec3 behind = v3_sub(c[(k + corners - 1) % corners], c[k]);
        x[order ? k : 0] = c[k];
        for (int i = 1; i < order; i++)
            x[corners + k * (order - 1) + i - 1] = v3_step(c[k], (double)i / order, ahead);
        inner[k] = v3_step(c[k], 1.0 / max_int(order, 1), v3_add(ahead, behind));
    }
    if (order >= 6 - corners)
        lagrange_nodes(corners, order - (6 - corners), inner, x + corners * order);
}

static void add_of_order(hybem_facets *facets, int corners, int order, const vec3 *c)
{
    vec3 x[49];
    lagrange_nodes(corners, order, c, x);
    add_loose_face(facets, corners, order, x);
}

/* A face of the cube [-1, 1]^3, in n by n quadrilaterals. */
static void add_squares(hybem_facets *facets, int face, int n, int order)
{
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++) {
            const double s = (double)i / n, t = (double)j / n, h = 1.0 / n;
            add_of_order(facets, 4, order,
                         (vec3[]){cube_point(face, s, t), cube_point(face, s + h, t),
                                  cube_point(face, s + h, t + h), cube_point(face, s, t + h)});
        }
}

/* Keeps volumes, and faces of order 2 or more follow it exactly. */
static void bend(hybem_facets *facets)
{
    for (vec3 *x = facets->nodes; x < facets->nodes + facets->node_count; x++)
        x->z += 0.3 * x->x * x->x + 0.2 * x->x * x->y;
}

/* Turns the mesh off the axes and rounds it to single precision. */
static void store_as_floats(hybem_facets *facets)
{
    const vec3 mirror = v3_unit(v3(1, 2.3, 3.7));
    facets->rounding = 0x1p-24;
    for (vec3 *x = facets->nodes; x < facets->nodes + facets->node_count; x++) {
        const vec3 y = v3_step(*x, -2 * v3_dot(*x, mirror), mirror);
        *x = v3((float)y.x, (float)y.y, (float)y.z);
    }
}

static hybem_surface *of_facets(hybem_facets *facets)
{
    hybem_surface *surface = NULL;
    CHECK_OK(hybem_surface_from_facets(facets, "test", &surface, &err));
    return surface;
}

static hybem_surface *of_patches(hybem_patches *patches)
{
    hybem_surface *surface = NULL;
    CHECK_OK(hybem_surface_create(patches, "test", &surface, &err));
    hybem_patches_free(patches);
    return surface;
}

/* The patches must face outward and end where their faces do. These two free the surface. */
static void check_body(hybem_surface *surface, int components, double volume, const char *repair)
{
    assert_string_equal(surface->info.defect, "");
    assert_int_equal(surface->info.components, components);
    hybem_mesh mesh;
    double area = 0, enclosed = 0;
    CHECK_OK(hybem_mesh_extract(&mesh, &surface->patches, surface->tolerance, &err));
    for (int e = 0; e < mesh.count; e++)
        hybem_element_measure(&mesh.elements[e], &area, &enclosed);
    for (int f = 0; f < surface->facets.face_count; f++)
        for (int k = 0; k < 4; k++) {
            const int corner = min_int(k, surface->facets.faces[f].corners - 1);
            double at[2];
            hybem_side_point(k, -1, at);
            CHECK_BELOW(v3_distance(hybem_element_point(&mesh.elements[f], at),
                                    hybem_face_point(&surface->facets, f, corner)),
                        1e-3 * surface->tolerance);
        }
    const bool exact = surface->facets.rounding == 0 && surface->gap == 0;
    CHECK_NEAR(enclosed / volume, 1, exact ? 1e-9 : 1e-5);
    CHECK_NEAR(surface->info.volume / enclosed, 1, 1e-9);
    CHECK_NEAR(surface->info.area / area, 1, 1e-11);
    bool listed = repair ? !repair[0] : surface->repairs.count == 0;
    for (int k = 0; repair && k < surface->repairs.count; k++)
        listed |= strstr(surface->repairs.lines[k], repair) != NULL;
    if (!listed)
        FAIL("expected the repair \"%s\"; the first is \"%s\"", repair ? repair : "none",
             surface->repairs.count ? surface->repairs.lines[0] : "none");
    hybem_mesh_free(&mesh);
    hybem_surface_destroy(surface);
}

static vec3 check_defect(hybem_surface *surface, bool closed, const char *words)
{
    char *at = strchr(surface->info.defect, '(');
    if (!at || !strstr(surface->info.defect, words))
        FAIL("\"%s\" does not say \"%s\"", surface->info.defect, words);
    assert_int_equal(surface->info.closed, closed);
    vec3 place;
    for (int c = 0; c < 3; c++)
        place.at[c] = strtod(at + 1, &at);
    hybem_surface_destroy(surface);
    return place;
}

TEST(faces_of_any_order_and_orientation_give_the_same_body)
{
    uint64_t seed = 1;
    for (int order = 1; order <= HYBEM_MAX_FACET_ORDER; order++) {
        hybem_facets facets = {0};
        for (int index = 0; index < 8; index++) {
            vec3 x[3];
            cube_triangle(1, index, x);
            const int first = (int)random_between(&seed, 0, 3), step = 1 + (index % 3 == 0);
            add_of_order(&facets, 3, order,
                         (vec3[]){x[first], x[(first + step) % 3], x[(first + 2 * step) % 3]});
        }
        add_squares(&facets, 4, 1, order);
        add_squares(&facets, 5, 1, order);
        hybem_face_flip(&facets, 9);
        if (order > 1)
            bend(&facets);
        const double scale = order % 2 ? 1e-6 : 1e5;
        for (int n = 0; n < facets.node_count; n++)
            facets.nodes[n] = v3_scale(scale, v3_add(facets.nodes[n], v3(5, 0, -3)));
        hybem_surface *surface = of_facets(&facets);
        assert_int_equal(surface->info.faceted, order == 1);
        for (int f = 0; f < 8; f++) {
            const hybem_weighted *pole = surface->patches.items[f].net + order * (order + 1);
            for (int k = 1; k <= order; k++)
                assert_memory_equal(pole, pole + k, sizeof *pole);
            CHECK_BELOW(v3_distance(hybem_face_point(&surface->facets, f, 0),
                                    hybem_face_point(&surface->facets, f, 1)),
                        2.1 * scale);
        }
        check_body(surface, 1, 8 * pow(scale, 3), "turned the normals of 4 of 10 faces outward");
    }
}

TEST(a_large_mesh_in_no_order_is_gathered)
{
    enum { N = 65, COUNT = 12 * N * N, STRIDE = 7919 };
    hybem_facets facets = {0};
    for (int f = 0; f < COUNT; f++) {
        vec3 x[3];
        cube_triangle(N, f * STRIDE % COUNT, x);
        add_loose_face(&facets, 3, 1, x);
    }
    hybem_surface *surface = of_facets(&facets);
    assert_string_equal(surface->info.defect, "");
    CHECK_NEAR(surface->info.volume, 8, 1e-9);
    double way = 0;
    for (int f = 1; f < COUNT; f++)
        way += v3_distance(hybem_face_point(&surface->facets, f - 1, 0),
                           hybem_face_point(&surface->facets, f, 0));
    CHECK_BELOW(way / COUNT, 0.2); /* the diagonal of a cell of the grid */
    hybem_surface_destroy(surface);
}

TEST(gaps_are_welded_and_small_features_stay)
{
    uint64_t seed = 2;
    hybem_facets facets = {0};
    add_box(&facets, 3, zero, ones);
    for (int n = 0; n < facets.node_count; n++)
        facets.nodes[n] = v3_step(facets.nodes[n], 1e-6, random_vector(&seed));
    add_box(&facets, 1, v3(1.5, 0, 0), v3_scale(1e-6, ones));
    hybem_surface *surface = of_facets(&facets);
    assert_int_equal(surface->info.patches, 120);
    CHECK_BETWEEN(surface->gap, 1e-7, 1e-6);
    check_body(surface, 2, 8, "closed gaps");
}

TEST(duplicate_inner_and_empty_faces_are_dropped)
{
    hybem_facets facets = {0};
    for (int copy = 0; copy < 100; copy++)
        add_box(&facets, 1, zero, ones);
    hybem_face_flip(&facets, 20);
    check_body(of_facets(&facets), 1, 8, "dropped 1188 duplicate faces");
    add_box(&facets, 1, zero, ones);
    add_box(&facets, 1, v3(2, 0, 0), ones);
    facets.of_solids = true;
    check_body(of_facets(&facets), 1, 16, "dropped 4 inner faces");
    add_box(&facets, 1, zero, ones);
    add_loose_face(&facets, 3, 1, (vec3[]){ones, ones, zero});
    add_loose_face(&facets, 4, 1, (vec3[]){ones, zero, ones, v3(1, 0, 0)});
    check_body(of_facets(&facets), 1, 8, "dropped 3 faces of zero area");
}

TEST(improper_quadrilaterals_become_triangles)
{
    for (int repeated = 0; repeated < 2; repeated++) {
        hybem_facets facets = {0};
        for (int face = 1; face < 6; face++)
            add_squares(&facets, face, 1, 1);
        const vec3 a = cube_point(0, 0, 0), b = cube_point(0, 1, 0), c = cube_point(0, 1, 1),
                   d = cube_point(0, 0, 1), dent = cube_point(0, 0.8, 0.3);
        add_loose_face(&facets, 4, 1, (vec3[]){a, b, c, repeated ? a : dent});
        add_loose_face(&facets, 4, 1, (vec3[]){a, repeated ? c : dent, c, d});
        check_body(of_facets(&facets), 1, 8, repeated ? "2 quadrilaterals with" : "cut 1 concave");
    }
}

TEST(hanging_nodes_close)
{
    for (int kind = 0; kind < 3; kind++) {
        hybem_facets facets = {0};
        for (int face = 0; face < 6; face++)
            add_squares(&facets, face, 1 + face, kind == 2 ? 2 + face % 2 : 1);
        if (kind > 0)
            (kind == 1 ? store_as_floats : bend)(&facets);
        check_body(of_facets(&facets), 1, 8, kind == 0 ? "hanging nodes" : "");
    }
    for (int rounded = 0; rounded < 2; rounded++) {
        hybem_facets facets = {0};
        add_box(&facets, 1, zero, ones);
        const vec3 a = facets.nodes[0], b = facets.nodes[1], c = facets.nodes[2];
        const vec3 hanging = facets.nodes[1] = v3_step(a, 0.3, v3_sub(b, a));
        add_loose_face(&facets, 3, 1, (vec3[]){hanging, b, c});
        add_loose_face(&facets, 3, 1, (vec3[]){a, b, hanging});
        if (rounded)
            store_as_floats(&facets);
        check_body(of_facets(&facets), 1, 8, rounded ? "" : "cut faces at 1 hanging node");
    }
}

TEST(holes_and_shared_edges_and_corners_are_placed)
{
    hybem_facets facets = {0};
    add_box(&facets, 4, v3(10, 0, 0), ones);
    facets.face_count--;
    const vec3 hole =
        check_defect(of_facets(&facets), false, "open: it has no neighbour at 3 edges");
    CHECK_BELOW(v3_distance(hole, v3(10.75, 0.75, -1)), 0.26);
    for (int corner = 0; corner < 2; corner++) {
        add_box(&facets, 1, zero, ones);
        add_box(&facets, 1, v3(2, 2, 2 * corner), ones);
        const vec3 x = check_defect(of_facets(&facets), corner, "not a manifold");
        CHECK_BELOW(v3_distance(x, v3(1, 1, corner)), 1e-12);
    }
}

TEST(flat_bodies_that_cross_or_touch_are_placed)
{
    const vec3 centers[] = {v3(1.2, 0.7, 0.3), v3(0.7, 0, 0), v3(2, 0.3, 0.4), v3(2, 2, 0.5)};
    for (int k = 0; k < 4; k++) {
        hybem_facets facets = {0};
        add_box(&facets, 1, zero, ones);
        add_box(&facets, 1, centers[k], ones);
        const vec3 x = check_defect(of_facets(&facets), true, "intersects itself");
        for (int box = 0; box < 2; box++) {
            const vec3 y = v3_step(x, -box, centers[k]);
            CHECK_NEAR(max2(fabs(y.x), max2(fabs(y.y), fabs(y.z))), 1, 1e-5);
        }
    }
    /* The middle of a face goes through the opposite one, onto it, or over a neighbouring node. */
    const vec3 moved[] = {v3(-1.5, 0.1, 0.3), v3(-1, 0.1, 0.3), v3(1, 0.7, 0.1)};
    for (int k = 0; k < 6; k++) {
        hybem_facets facets = {0};
        add_box(&facets, 4, zero, ones);
        for (int n = 0; n < facets.node_count; n++)
            if (v3_distance(facets.nodes[n], v3(1, 0, 0)) == 0)
                facets.nodes[n] = moved[k % 3];
        if (k == 3 || k == 5)
            store_as_floats(&facets);
        if (k == 4)
            bend(&facets);
        check_defect(of_facets(&facets), true, "intersects itself");
    }
}

/* A torus whose section goes twice round and crosses itself at 6 degrees. Its sheets face alike. */
TEST(shallow_crossings_are_found)
{
    enum { AROUND = 24, SECTION = 49 };
    for (int order = 1; order <= 2; order++) {
        hybem_facets facets = {0};
        for (int k = 0; k < AROUND * SECTION; k++) {
            const int row = k / AROUND;
            const vec3 at = v3(k % AROUND, row, 0);
            add_of_order(&facets, 4, order,
                         (vec3[]){at, v3_add(at, v3(1, 0, 0)), v3_add(at, v3(1, 1, 0)),
                                  v3_add(at, v3(0, 1, 0))});
        }
        for (vec3 *x = facets.nodes; x < facets.nodes + facets.node_count; x++) {
            const double a = 2 * HYBEM_PI * x->x / AROUND, b = 4 * HYBEM_PI * x->y / SECTION;
            const double r = 1 + 0.1 * cos(b / 2), out = 4 + r * cos(b);
            *x = v3(out * cos(a), out * sin(a), r * sin(b));
        }
        const vec3 x = check_defect(of_facets(&facets), true, "intersects itself,");
        CHECK_BELOW(hypot(hypot(x.x, x.y) - 3, x.z), 0.1);
    }
}

TEST(thin_sharp_and_close_bodies_are_not_accused)
{
    for (int order = 1; order <= 2; order++)
        for (int kind = 0; kind < 3; kind++) {
            hybem_facets facets = {0};
            for (int face = 0; face < 6; face++)
                add_squares(&facets, face, 3, order);
            /* A plate, a needle, and a wedge of 0.006 degrees. */
            for (vec3 *x = facets.nodes; x < facets.nodes + facets.node_count; x++)
                *x = v3(x->x, x->y * (kind == 1 ? 1e-4 : 1),
                        x->z * (kind == 2 ? 1e-4 * (1 + x->x) : 1e-5));
            if (order > 1)
                bend(&facets);
            check_body(of_facets(&facets), 1, (double[]){8e-5, 8e-9, 8e-4}[kind], "");
        }
    hybem_facets facets = {0};
    add_box(&facets, 2, zero, ones);
    add_box(&facets, 3, v3(2 + 1e-7, 0.2, 0), ones);
    check_body(of_facets(&facets), 2, 16, NULL);
}

TEST(curved_faces_that_fold_or_pierce_are_found)
{
    for (int pierce = 0; pierce < 2; pierce++) {
        hybem_facets facets = {0};
        for (int face = 0; face < 6; face++)
            add_squares(&facets, face, 1, 2);
        facets.nodes[8] = pierce ? v3(-1.02, 0, 0) : v3(1, 0.8, 0);
        const vec3 x = check_defect(of_facets(&facets), true, pierce ? "itself," : "folds over");
        CHECK_NEAR(x.x, pierce ? -1 : 1, 1e-6);
    }
}

/* One inner node of a cubic face moves in its plane, and folds it away from the middle lines. */
TEST(a_fold_within_a_plane_is_found)
{
    hybem_facets facets = {0};
    for (int face = 0; face < 6; face++)
        add_squares(&facets, face, 1, 3);
    facets.nodes[12].y += 0.75;
    check_defect(of_facets(&facets), true, "folds over");
}

static void add_ellipsoid(hybem_patches *patches, bool tiled, vec3 center, vec3 half)
{
    hybem_patches unit = {0};
    CHECK_OK((tiled ? hybem_shape_tiled_sphere : hybem_shape_revolved_sphere)(&unit, &err));
    for (int p = 0; p < unit.count; p++) {
        hybem_patch *patch = hybem_patches_add(patches);
        CHECK_OK(hybem_patch_copy(patch, &unit.items[p], &err));
        for (hybem_weighted *x = patch->net; x < patch->net + hybem_patch_points(patch); x++)
            *x = hybem_weigh(placed(hybem_unweigh(*x), center, half), x->at[3]);
    }
    hybem_patches_free(&unit);
}

TEST(spheres_are_accused_only_if_they_meet)
{
    uint64_t seed = 4;
    const double ball = 4 * HYBEM_PI / 3;
    for (int k = 0; k < 24; k++) {
        const bool crossing = k % 2, nested = k / 2 % 2;
        const double gap = (crossing ? -1 : 1) * pow(10, random_between(&seed, -6, -1));
        const vec3 center = v3_scale(nested ? 0.5 - gap : 1.5 + gap, v3_unit(random_vector(&seed)));
        hybem_patches patches = {0};
        add_ellipsoid(&patches, k % 3, center, v3_scale(0.5, ones));
        add_ellipsoid(&patches, k % 5 > 1, zero, ones);
        if (crossing)
            CHECK_NEAR(v3_norm(check_defect(of_patches(&patches), true, "intersects")), 1, 1e-5);
        else
            check_body(of_patches(&patches), 2 - nested, ball * (nested ? 1 : 1.125),
                       nested ? "1 closed part inside" : NULL);
    }
    for (int k = 0; k < 4; k++) {
        hybem_patches patches = {0};
        add_ellipsoid(&patches, k % 2, zero, v3(1, k < 2 ? 1 : 1e-3, 1e-3));
        hybem_surface *surface = of_patches(&patches);
        assert_string_equal(surface->info.defect, "");
        hybem_surface_destroy(surface);
    }
}

TEST(only_enclosed_parts_are_cavities)
{
    hybem_facets facets = {0};
    for (int k = 1; k <= 3; k++)
        add_box(&facets, k, zero, v3_scale(k / 3.0, ones));
    add_box(&facets, 1, v3(3, 0, 0), ones);
    hybem_surface *surface = of_facets(&facets);
    assert_int_equal(surface->info.cavities, 2);
    assert_int_equal(surface->links[surface->info.patches - 1].component, 1);
    check_body(surface, 2, 16, "dropped 2 closed parts");
    hybem_patches patches = {0};
    CHECK_OK(hybem_shape_torus(&patches, 2, 1.5, &err));
    add_ellipsoid(&patches, true, zero, v3_scale(0.25, ones));
    check_body(of_patches(&patches), 2, 9 * HYBEM_PI * HYBEM_PI + HYBEM_PI / 48, NULL);
}

/* Each face has another degree and other knots. */
static void add_spline_box(hybem_patches *patches, vec3 center, vec3 half, const char *name)
{
    for (int face = 0; face < 6; face++) {
        hybem_patch *patch = hybem_patches_add(patches);
        CHECK_OK(hybem_patch_init(patch, (int[]){1, 1}, (int[]){2, 2}, &err));
        for (int k = 0; k < 4; k++)
            patch->net[k] = hybem_weigh(placed(cube_point(face, k & 1, k >> 1), center, half), 1);
        CHECK_OK(hybem_patch_elevate(patch, face % 2, 1 + patches->count % 3, &err));
        CHECK_OK(hybem_patch_divide(patch, face / 3, 1 + patches->count % 5, &err));
        assert_true(!name || hybem_notes_add(&patches->names, "%s", name));
    }
}

TEST(spline_solids_lose_their_inner_faces_and_keep_their_names)
{
    hybem_patches patches = {.of_solids = true};
    add_spline_box(&patches, zero, ones, "hull");
    add_spline_box(&patches, v3(2, 0.5, 0), v3(1, 0.5, 1), "bow");
    add_spline_box(&patches, v3(2, -0.5, 0), v3(1, 0.5, 1), NULL);
    hybem_surface *surface = of_patches(&patches);
    for (int p = 0; p < surface->patches.count; p++) {
        const hybem_patch *patch = &surface->patches.items[p];
        const vec3 x = v3_add(hybem_unweigh(patch->net[0]),
                              hybem_unweigh(patch->net[hybem_patch_points(patch) - 1]));
        const char *name =
            hybem_surface_group(surface, surface->labels.items[surface->links[p].label - 1].group);
        if (x.x < 0 || x.y > 0)
            assert_string_equal(name, x.x < 0 ? "hull" : "bow");
        else
            assert_in_range(strtol(name, NULL, 10), 13, 18);
    }
    assert_int_equal(surface->labels.names.count, 8);
    check_body(surface, 1, 16, "inner faces");
    add_spline_box(&patches, zero, ones, NULL);
    add_spline_box(&patches, zero, ones, NULL);
    check_body(of_patches(&patches), 1, 8, "duplicate faces");
    add_spline_box(&patches, zero, ones, NULL);
    add_spline_box(&patches, v3(0, 1, 1), v3(1, 0, 0), NULL);
    check_body(of_patches(&patches), 1, 8, "of zero area");
    patches.of_solids = true;
    add_spline_box(&patches, zero, ones, NULL);
    add_spline_box(&patches, v3(2, 0, 0), v3(1, 0.5, 0.5), NULL);
    CHECK_NEAR(check_defect(of_patches(&patches), true, "unite them").x, 1, 1e-6);
}

RUN_TESTS(CASE(a_large_mesh_in_no_order_is_gathered), CASE(shallow_crossings_are_found),
          CASE(faces_of_any_order_and_orientation_give_the_same_body),
          CASE(gaps_are_welded_and_small_features_stay),
          CASE(duplicate_inner_and_empty_faces_are_dropped),
          CASE(improper_quadrilaterals_become_triangles), CASE(hanging_nodes_close),
          CASE(holes_and_shared_edges_and_corners_are_placed),
          CASE(flat_bodies_that_cross_or_touch_are_placed),
          CASE(thin_sharp_and_close_bodies_are_not_accused), CASE(a_fold_within_a_plane_is_found),
          CASE(curved_faces_that_fold_or_pierce_are_found),
          CASE(spheres_are_accused_only_if_they_meet), CASE(only_enclosed_parts_are_cavities),
          CASE(spline_solids_lose_their_inner_faces_and_keep_their_names))
