#include "bodies/spheres/geodesic.h"

#include "nurbs/lagrange.h"

enum { MOST_CORNERS = 12 };
/* The c of geodesic.h. Solves on these polyhedra give 0.008 to 0.014, by physics and by load. */
static const double roughness = 0.0115;

typedef struct {
    hybem_facets *facets;
    int corners, parts;
    /* For a < b, the first of the nodes inside that edge, which follow it from a to b; or 0. */
    int edges[MOST_CORNERS][MOST_CORNERS];
} polyhedron;

/* The cyclic permutations of (0, +-1, +-golden ratio), or of (0, 0, +-1). */
static bool add_corners(polyhedron *self)
{
    const bool icosahedron = self->corners == MOST_CORNERS;
    bool ok = true;
    for (int k = 0; k < self->corners; k++) {
        vec3 x = v3(0, 0, 0);
        x.at[k % 3] = k / 3 % 2 ? -1 : 1;
        x.at[(k + 1) % 3] = icosahedron * (k / 6 ? -1 : 1) * (1 + sqrt(5)) / 2;
        ok = ok && hybem_facets_add_node(self->facets, v3_unit(x));
    }
    return ok;
}

static bool are_adjacent(const polyhedron *self, int a, int b)
{
    return v3_dot(self->facets->nodes[a], self->facets->nodes[b]) > -0.1;
}

/* With these weights, the nodes of an edge are evenly spaced on the sphere. */
static bool add_between(polyhedron *self, const int corners[3], const int shares[3])
{
    const vec3 *nodes = self->facets->nodes;
    const double angle = acos(v3_dot(nodes[corners[0]], nodes[corners[1]]));
    vec3 x = v3(0, 0, 0);
    for (int c = 0; c < 3; c++)
        x = v3_step(x, sin(angle * shares[c] / self->parts), nodes[corners[c]]);
    return hybem_facets_add_node(self->facets, v3_unit(x));
}

static bool add_edges(polyhedron *self)
{
    bool ok = true;
    for (int a = 0; a < self->corners; a++)
        for (int b = a + 1; b < self->corners; b++) {
            if (!are_adjacent(self, a, b))
                continue;
            self->edges[a][b] = self->facets->node_count;
            for (int k = 1; ok && k < self->parts; k++)
                ok = add_between(self, (int[]){a, b, a}, (int[]){self->parts - k, k, 0});
        }
    return ok;
}

/* The node that is i parts toward corner 1 and j toward corner 2. The face's inner nodes start at
 * `inner`, in rows of equal j. */
static int node_at(const polyhedron *self, const int corners[3], int inner, int i, int j)
{
    const int n = self->parts, shares[3] = {n - i - j, i, j};
    for (int c = 0; c < 3; c++)
        if (shares[c] == n)
            return corners[c];
    for (int c = 0; c < 3; c++) {
        const int a = corners[(c + 1) % 3], b = corners[(c + 2) % 3];
        if (shares[c] == 0)
            return self->edges[min_int(a, b)][max_int(a, b)] + shares[(c + 1 + (a < b)) % 3] - 1;
    }
    return inner + (j - 1) * (n - 1) - j * (j - 1) / 2 + i - 1;
}

static bool add_face(polyhedron *self, const int corners[3])
{
    const int n = self->parts, inner = self->facets->node_count;
    bool ok = true;
    for (int j = 1; j < n; j++)
        for (int i = 1; ok && i + j < n; i++)
            ok = add_between(self, corners, (int[]){n - i - j, i, j});
    for (int j = 0; j < n; j++)
        for (int i = 0; i + j < n; i++)
            for (int down = 0; ok && down < 1 + (i + j + 1 < n); down++) {
                const int nodes[3] = {node_at(self, corners, inner, i + down, j + down),
                                      node_at(self, corners, inner, i + 1 - down, j + down),
                                      node_at(self, corners, inner, i + down, j + 1 - down)};
                ok = hybem_facets_add_face(self->facets, 3, 1, nodes, 0);
            }
    return ok;
}

static bool add_faces(polyhedron *self)
{
    bool ok = true;
    for (int a = 0; a < self->corners; a++)
        for (int b = a + 1; b < self->corners; b++)
            for (int c = a + 1; ok && c < self->corners; c++) {
                const vec3 *x = self->facets->nodes;
                if (b != c && are_adjacent(self, a, b) && are_adjacent(self, b, c) &&
                    are_adjacent(self, c, a) && v3_dot(x[a], v3_cross(x[b], x[c])) > 0)
                    ok = add_face(self, (int[]){a, b, c});
            }
    return ok;
}

/* On average, an inscribed triangle with the sides a, b, c lies (a^2 + b^2 + c^2) / 24 below the
 * sphere. Each node rises by the mean of that over its faces. */
static bool raise_nodes(hybem_facets *facets)
{
    struct {
        double depth, faces;
    } *sums = NULL;
    if (!HYBEM_NEW(sums, facets->node_count))
        return false;
    for (int f = 0; f < facets->face_count; f++) {
        double depth = 0;
        for (int c = 0; c < 3; c++) {
            const vec3 side =
                v3_sub(hybem_face_point(facets, f, c), hybem_face_point(facets, f, (c + 1) % 3));
            depth += v3_dot(side, side) / 24;
        }
        for (int c = 0; c < 3; c++) {
            sums[hybem_face_links(facets, f)[c]].depth += depth;
            sums[hybem_face_links(facets, f)[c]].faces++;
        }
    }
    for (int k = 0; k < facets->node_count; k++)
        facets->nodes[k] = v3_scale(1 + sums[k].depth / sums[k].faces, facets->nodes[k]);
    free(sums);
    return true;
}

static void match_radius(hybem_facets *facets, double side)
{
    double volume = 0;
    for (int f = 0; f < facets->face_count; f++)
        volume += v3_dot(hybem_face_point(facets, f, 0),
                         v3_cross(hybem_face_point(facets, f, 1), hybem_face_point(facets, f, 2))) /
                  6;
    const double scale = cbrt(4 * HYBEM_PI / 3 / volume) / (1 + roughness * pow(side, 3));
    for (int k = 0; k < facets->node_count; k++)
        facets->nodes[k] = v3_scale(scale, facets->nodes[k]);
}

bool hybem_geodesic_sphere(int frequency, hybem_facets *facets)
{
    polyhedron self = {
        .facets = facets, .corners = frequency ? MOST_CORNERS : 6, .parts = max_int(frequency, 1)};
    if (!add_corners(&self) || !add_edges(&self) || !add_faces(&self) || !raise_nodes(facets))
        return false;
    match_radius(facets, hybem_geodesic_side(frequency));
    return true;
}
