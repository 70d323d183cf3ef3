/* Unions of boxes on a lattice, whose volume and area are found by counting cells. */
#include <string.h>

#include "check.h"
#include "meshes.h"
#include "nurbs/lagrange.h"
#include "repair/repair.h"
#include "repair/wetted/wetted.h"
#include "samples.h"

enum { SEEDS = 40 };

/* The boxes lie between 1 and SIDE - 1, so the outer cells are in the medium. */
enum { SIDE = 8, EMPTY = 0, FULL, WET };

typedef struct {
    uint64_t seed;
    hybem_facets facets;
    char cells[SIDE][SIDE][SIDE];
    vec3 mirror;   /* the lattice is reflected in the plane with this normal */
    double jitter; /* each box is moved by up to this much */
} scene;

static int pick(scene *s, int low, int high)
{
    return min_int(high, (int)random_between(&s->seed, low, high + 1));
}

static vec3 place(const scene *s, vec3 x)
{
    const vec3 y = v3_step(x, -2 * v3_dot(x, s->mirror), s->mirror);
    return s->facets.rounding > 0 ? v3((float)y.x, (float)y.y, (float)y.z) : y;
}

/* Any face may be flipped or doubled. */
static void add_face(scene *s, int corners, const vec3 *x)
{
    for (int copies = 1 + (pick(s, 0, 9) == 0); copies > 0; copies--) {
        const bool flipped = pick(s, 0, 1);
        vec3 y[4];
        for (int k = 0; k < corners; k++)
            y[k] = place(s, x[flipped ? corners - 1 - k : k]);
        add_loose_face(&s->facets, corners, 1, y);
    }
}

/* In n by n squares or pairs of triangles a side, less the first `missing` of them. */
static void add_box(scene *s, vec3 low, vec3 high, int n, int missing)
{
    const vec3 shift = v3_scale(s->jitter, random_vector(&s->seed));
    const bool squares = pick(s, 0, 1);
    for (int k = missing; k < 6 * n * n; k++) {
        vec3 x[5];
        for (int corner = 0; corner < 5; corner++) {
            const int i = k % n + (corner == 1 || corner == 2), j = k / n % n + corner % 4 / 2;
            const vec3 unit = cube_point(k / (n * n), (double)i / n, (double)j / n);
            for (int c = 0; c < 3; c++)
                x[corner].at[c] =
                    shift.at[c] + low.at[c] + (unit.at[c] + 1) / 2 * (high.at[c] - low.at[c]);
        }
        add_face(s, squares ? 4 : 3, x);
        if (!squares)
            add_face(s, 3, x + 2);
    }
}

static void add_solid_box(scene *s, vec3 low, vec3 high)
{
    add_box(s, low, high, pick(s, 1, 3), 0);
    for (int i = (int)low.x; i < high.x; i++)
        for (int j = (int)low.y; j < high.y; j++)
            for (int k = (int)low.z; k < high.z; k++)
                s->cells[i][j][k] = FULL;
}

/* Each has some triangles inside it, which cross each other. */
static void add_random_boxes(scene *s)
{
    for (int count = pick(s, 2, 9); count > 0; count--) {
        vec3 low, high, junk[3];
        for (int c = 0; c < 3; c++) {
            low.at[c] = pick(s, 1, SIDE - 2);
            high.at[c] = pick(s, (int)low.at[c] + 1, SIDE - 1);
        }
        add_solid_box(s, low, high);
        for (int k = 0; k < 6; k++) {
            for (int c = 0; c < 3; c++)
                junk[k % 3].at[c] = random_between(&s->seed, low.at[c] + 0.01, high.at[c] - 0.01);
            if (k % 3 == 2)
                add_face(s, 3, junk);
        }
    }
}

/* Gives the area that it wets. */
static int flood_cells(scene *s, int i, int j, int k)
{
    if (min_int(i, min_int(j, k)) < 0 || max_int(i, max_int(j, k)) >= SIDE)
        return 0;
    if (s->cells[i][j][k] != EMPTY)
        return s->cells[i][j][k] == FULL;
    s->cells[i][j][k] = WET;
    int area = 0;
    for (int step = -1; step <= 1; step += 2)
        area += flood_cells(s, i + step, j, k) + flood_cells(s, i, j + step, k) +
                flood_cells(s, i, j, k + step);
    return area;
}

static const hybem_surface *wetted_of(scene *s, hybem_surface_use use, hybem_surface **file)
{
    CHECK_OK(hybem_surface_from_facets(&s->facets, "test", file, &err));
    const hybem_surface *wetted = *file;
    if (hybem_can_be_wetted(&wetted->info))
        CHECK_OK(hybem_surface_wetted(*file, use, &wetted, &err));
    return wetted;
}

/* By the winding number of the faces that bound a volume; x is measured from the middle. */
static bool encloses(const hybem_surface *surface, vec3 x)
{
    const hybem_facets *facets = &surface->facets;
    double angle = 0;
    for (int f = 0; f < (surface->info.closed ? facets->face_count : surface->solid_faces); f++)
        for (int k = 2; k < facets->faces[f].corners; k++) {
            const vec3 a = v3_unit(v3_sub(hybem_face_point(facets, f, 0), x)),
                       b = v3_unit(v3_sub(hybem_face_point(facets, f, k - 1), x)),
                       c = v3_unit(v3_sub(hybem_face_point(facets, f, k), x));
            angle += 2 * atan2(v3_dot(a, v3_cross(b, c)),
                               1 + v3_dot(a, b) + v3_dot(b, c) + v3_dot(c, a));
        }
    return angle > 2 * HYBEM_PI;
}

static bool holds(const scene *s, const hybem_surface *surface, vec3 x)
{
    return encloses(surface, v3_sub(place(s, x), surface->middle));
}

static void check_union(scene *s, double tolerance)
{
    const double area = flood_cells(s, 0, 0, 0);
    hybem_surface *file = NULL;
    const hybem_surface *wetted = wetted_of(s, HYBEM_USE_RIGID, &file);

    double volume = 0;
    vec3 moment = v3(0, 0, 0);
    for (int cell = 0; cell < SIDE * SIDE * SIDE; cell++) {
        const int i = cell % SIDE, j = cell / SIDE % SIDE, k = cell / (SIDE * SIDE);
        const vec3 x = v3_sub(place(s, v3(i + 0.5, j + 0.5, k + 0.5)), wetted->middle);
        const bool inside = s->cells[i][j][k] != WET;
        assert_int_equal(encloses(wetted, x), inside);
        volume += inside;
        moment = v3_step(moment, inside, x);
    }
    CHECK_NEAR(wetted->info.volume / volume, 1, tolerance);
    CHECK_NEAR(wetted->info.area / area, 1, tolerance);
    CHECK_BELOW(v3_distance(wetted->centroid, v3_scale(1 / volume, moment)), SIDE * tolerance);
    assert_int_equal(wetted->openings.count, 0);

    hybem_surface_destroy(file);
}

TEST(random_boxes_give_their_union)
{
    for (int seed = 0; seed < 3 * SEEDS; seed++) {
        scene s = {.seed = (uint64_t)seed + 1};
        s.mirror = seed % 3 ? v3_unit(random_vector(&s.seed)) : v3(0, 0, 0);
        s.facets.rounding = seed % 3 == 2 ? 0x1p-24 : 0;
        add_random_boxes(&s);
        check_union(&s, seed % 3 == 2 ? 1e-5 : 1e-12);
    }
}

/* A gap may count as open or as closed, but the volume is the same. Two boxes enclose no cell. */
TEST(boxes_that_nearly_coincide_keep_their_volume)
{
    for (int seed = 0; seed < 3 * SEEDS; seed++) {
        scene s = {.seed = (uint64_t)seed + 1};
        s.mirror = v3_unit(random_vector(&s.seed));
        s.facets.rounding = seed % 2 ? 0x1p-24 : 0;
        s.jitter = pow(10, random_between(&s.seed, -9, -4.5));
        const int from = pick(&s, 1, 4), top = pick(&s, 3, 4);
        add_solid_box(&s, v3(1, 1, 1), v3(4, 4, 4));
        add_solid_box(&s, v3(from, 1, 1), v3(6, 4, top));
        hybem_surface *file = NULL;
        const hybem_surface *wetted = wetted_of(&s, HYBEM_USE_RIGID, &file);
        CHECK_NEAR(wetted->info.volume / (27 + 6 * (top - 1)), 1, 1e-4);
        hybem_surface_destroy(file);
    }
}

/* The medium gets into a hollow box only through a winding passage, or not at all. */
TEST(a_cavity_is_dropped_only_if_it_is_sealed)
{
    for (int sealed = 0; sealed < 2; sealed++) {
        scene s = {.seed = 1};
        for (int cell = 0; cell < 6 * 6 * 6; cell++) {
            const int i = 1 + cell % 6, j = 1 + cell / 6 % 6, k = 1 + cell / 36;
            const bool passage = (j == 2 && k == 2 && i <= 5 && i > sealed) ||
                                 (i == 5 && k == 2 && j > 1 && j < 6) ||
                                 (i == 5 && j == 5 && k > 1 && k < 6);
            if (!passage)
                add_solid_box(&s, v3(i, j, k), v3(i + 1, j + 1, k + 1));
        }
        check_union(&s, 1e-12);
    }
}

TEST(a_fin_stays_and_the_body_keeps_its_volume)
{
    scene s = {.seed = 1, .mirror = v3_unit(v3(1, 2, 3))};
    add_box(&s, v3(0, 0, 0), v3(2, 2, 2), 2, 0);
    add_face(&s, 4, (vec3[]){v3(1, 0.5, 0.7), v3(5, 0.5, 0.7), v3(5, 1.5, 0.7), v3(1, 1.5, 0.7)});
    add_face(&s, 3, (vec3[]){v3(0, 0, 3), v3(1, 0, 3), v3(0, 1, 3)});
    hybem_surface *file = NULL;
    const hybem_surface *wetted = wetted_of(&s, HYBEM_USE_RIGID, &file);
    CHECK_NEAR(wetted->info.volume, 8, 1e-12);
    CHECK_NEAR(wetted->info.area, 24 + 3 + 0.5, 1e-12);
    assert_true(wetted->soup && !wetted->info.closed && wetted->openings.count == 0);
    assert_true(holds(&s, wetted, v3(1.9, 1, 0.6)) && !holds(&s, wetted, v3(3, 1, 0.69)));
    hybem_surface_destroy(file);
}

TEST(only_a_small_hole_can_be_closed)
{
    for (int k = 0; k < 4; k++) {
        const bool small = k / 2, sided = k % 2;
        scene s = {.seed = 1};
        add_box(&s, v3(0, 0, 0), v3(2, 2, 2), small ? 4 : 1, 1);
        add_face(&s, 3, (vec3[]){v3(1, 1, 1), v3(1.5, 1, 1), v3(1, 1.5, 1.2)});
        hybem_surface *file = NULL;
        const hybem_surface *wetted =
            wetted_of(&s, sided ? HYBEM_USE_SIDED : HYBEM_USE_RIGID, &file);
        assert_int_equal(wetted->openings.count, 1);
        CHECK_NEAR(hybem_box_width(&wetted->openings.widest), small ? 0.5 : 2, 1e-12);
        assert_int_equal(holds(&s, wetted, v3(0.9, 1.1, 0.8)), small && sided);
        assert_false(holds(&s, wetted, v3(1, 1, 2.1)));
        assert_int_equal(!wetted->info.defect[0], small && sided);
        if (small && sided)
            CHECK_NEAR(wetted->info.area, 24, 1e-12);
        else
            assert_true(isnan(wetted->info.volume));
        hybem_surface_destroy(file);
    }
}

/* The distance along a ray to a face of the surface, or infinity. */
static double first_hit(const hybem_surface *surface, vec3 from, vec3 along)
{
    const hybem_facets *facets = &surface->facets;
    double first = INFINITY;
    for (int f = 0; f < facets->face_count; f++)
        for (int k = 2; k < facets->faces[f].corners; k++) {
            const vec3 a = v3_sub(v3_add(hybem_face_point(facets, f, 0), surface->middle), from);
            const vec3 u =
                v3_sub(hybem_face_point(facets, f, k - 1), hybem_face_point(facets, f, 0));
            const vec3 v = v3_sub(hybem_face_point(facets, f, k), hybem_face_point(facets, f, 0));
            const double volume = v3_dot(along, v3_cross(u, v));
            const double p = v3_dot(along, v3_cross(v, a)) / volume;
            const double q = v3_dot(along, v3_cross(a, u)) / volume;
            if (p >= 0 && q >= 0 && p + q <= 1)
                first = min2(first, v3_dot(a, v3_cross(u, v)) / volume);
        }
    return first;
}

/* Triangles on few points of a lattice meet in every degenerate way. */
TEST(all_that_is_seen_from_outside_stays)
{
    for (int seed = 0; seed < SEEDS; seed++) {
        scene s = {.seed = (uint64_t)seed + 1};
        s.mirror = seed % 3 ? v3_unit(random_vector(&s.seed)) : v3(0, 0, 0);
        s.facets.rounding = seed % 3 == 2 ? 0x1p-24 : 0;
        for (int count = pick(&s, 10, 60); count > 0; count--) {
            vec3 x[3];
            for (int k = 0; k < 9; k++)
                x[k / 3].at[k % 3] = pick(&s, 0, 2);
            add_face(&s, 3, x);
        }
        hybem_surface *file = NULL;
        const hybem_surface *wetted = wetted_of(&s, HYBEM_USE_RIGID, &file);
        for (int k = 0; k < 200; k++) {
            const vec3 along = v3_unit(random_vector(&s.seed));
            const vec3 from = v3_step(v3_add(file->middle, random_vector(&s.seed)), -9, along);
            CHECK_NEAR(min2(first_hit(wetted, from, along), 99),
                       min2(first_hit(file, from, along), 99), 1e-3);
        }
        hybem_surface_destroy(file);
    }
}

TEST(a_tangle_is_kept_as_a_soup)
{
    scene s = {.seed = 1};
    for (int k = 0; k < 1500; k++)
        add_face(&s, 3,
                 (vec3[]){random_vector(&s.seed), random_vector(&s.seed), random_vector(&s.seed)});
    hybem_surface *file = NULL;
    const hybem_surface *wetted = wetted_of(&s, HYBEM_USE_RIGID, &file);
    assert_true(wetted->soup && isnan(wetted->info.volume));
    assert_int_equal(wetted->facets.face_count, 1500);
    hybem_surface_destroy(file);
}

RUN_TESTS(CASE(random_boxes_give_their_union), CASE(boxes_that_nearly_coincide_keep_their_volume),
          CASE(a_cavity_is_dropped_only_if_it_is_sealed),
          CASE(a_fin_stays_and_the_body_keeps_its_volume), CASE(only_a_small_hole_can_be_closed),
          CASE(all_that_is_seen_from_outside_stays), CASE(a_tangle_is_kept_as_a_soup))
