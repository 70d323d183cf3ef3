#include "nurbs/lagrange.h"

#include "base/fail.h"

enum { ROW = HYBEM_LATTICE_ROW };

void hybem_face_lattice(int corners, int order, int numbers[ROW][ROW])
{
    static const int steps[2][4][2] = {{{1, 0}, {-1, 1}, {0, -1}},
                                       {{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
    for (int ring = 0, first = 0; order >= 0; ring++, order -= corners == 3 ? 3 : 2) {
        numbers[ring][ring] = first;
        for (int side = 0, i = ring, j = ring; side < corners; side++)
            for (int k = 0; k < order; k++) {
                numbers[j][i] = first + (k == 0 ? side : corners + side * (order - 1) + k - 1);
                i += steps[corners - 3][side][0];
                j += steps[corners - 3][side][1];
            }
        first += corners * order;
    }
}

static void renumber(hybem_facets *facets, int face, bool turn)
{
    const int corners = facets->faces[face].corners, order = facets->faces[face].order;
    int numbers[ROW][ROW] = {{0}}, old[ROW * ROW], *links = hybem_face_links(facets, face);
    hybem_face_lattice(corners, order, numbers);
    for (int k = 0; k < hybem_face_nodes(corners, order); k++)
        old[k] = links[k];
    for (int j = 0; j <= order; j++)
        for (int i = 0, last = corners == 3 ? order - j : order; i <= last; i++)
            links[numbers[j][i]] = old[numbers[turn ? i : j][last - i]];
}

void hybem_face_turn(hybem_facets *facets, int face)
{
    renumber(facets, face, true);
}

void hybem_face_flip(hybem_facets *facets, int face)
{
    renumber(facets, face, false);
}

bool hybem_face_flat(const hybem_facets *facets, int face, double tolerance)
{
    const hybem_face *f = &facets->faces[face];
    if (f->order > 1 || f->corners == 3)
        return f->order == 1;
    vec3 x[4];
    for (int k = 0; k < 4; k++)
        x[k] = hybem_face_point(facets, face, k);
    const vec3 normal = v3_unit(v3_cross(v3_sub(x[2], x[0]), v3_sub(x[3], x[1])));
    return fabs(v3_dot(normal, v3_sub(x[1], x[0]))) <= tolerance;
}

/* 1 at t = count, and 0 at t = 0, ..., count - 1. A triangle's shape functions are products of
 * three of these. */
static double rising(double t, int count)
{
    double product = 1;
    for (int k = 0; k < count; k++)
        product *= (t - k) / (count - k);
    return product;
}

static vec3 triangle_point(vec3 nodes[ROW][ROW], int order, double s, double t)
{
    vec3 sum = v3(0, 0, 0);
    for (int j = 0; j <= order; j++)
        for (int i = 0; i + j <= order; i++)
            sum = v3_step(sum, rising(s, i) * rising(t, j) * rising(order - s - t, order - i - j),
                          nodes[j][i]);
    return sum;
}

/* The Bezier coefficients of the Lagrange polynomial of a node, a product of linear factors. */
static void lagrange_in_bezier(int order, int node, double shares[ROW])
{
    shares[0] = 1;
    for (int root = 0, degree = 0; root <= order; root++) {
        if (root == node)
            continue;
        shares[++degree] = 0;
        for (int k = degree; k >= 0; k--)
            shares[k] = ((k > 0 ? k * (order - root) * shares[k - 1] : 0) -
                         (degree - k) * root * shares[k]) /
                        (degree * (node - root));
    }
}

/* Works from corner 2, so that a collapsed row is exactly that point. */
static void fill_curved_net(const hybem_facets *facets, int face, hybem_weighted *net)
{
    const int order = facets->faces[face].order, row = order + 1;
    const bool triangle = facets->faces[face].corners == 3;
    const vec3 origin = hybem_face_point(facets, face, 2);
    int numbers[ROW][ROW] = {{0}};
    vec3 nodes[ROW][ROW], sums[ROW * ROW] = {{.x = 0}};
    double shares[ROW][ROW];
    hybem_face_lattice(facets->faces[face].corners, order, numbers);
    for (int j = 0; j < row; j++) {
        lagrange_in_bezier(order, j, shares[j]);
        for (int i = 0; i < row; i++)
            nodes[j][i] = v3_sub(hybem_face_point(facets, face, numbers[j][i]), origin);
    }
    for (int j = 0; j < row; j++)
        for (int i = 0; i < row; i++) {
            const double s = (double)(i * (order - j)) / order;
            const vec3 x = triangle ? triangle_point(nodes, order, s, j) : nodes[j][i];
            for (int k = 0; k < row * row; k++)
                sums[k] = v3_step(sums[k], shares[i][k % row] * shares[j][k / row], x);
        }
    for (int k = 0; k < row * row; k++)
        net[k] = hybem_weigh(triangle && k / row == order ? origin : v3_add(origin, sums[k]), 1);
}

hybem_status hybem_face_patch(const hybem_facets *facets, int face, hybem_patch *patch,
                              hybem_error *err)
{
    const int order = facets->faces[face].order;
    HYBEM_TRY(hybem_patch_init(patch, (int[]){order, order}, (int[]){order + 1, order + 1}, err));
    const int corners[4] = {0, 1, facets->faces[face].corners - 1, 2};
    for (int k = 0; order == 1 && k < 4; k++)
        patch->net[k] = hybem_weigh(hybem_face_point(facets, face, corners[k]), 1);
    if (order > 1)
        fill_curved_net(facets, face, patch->net);
    return HYBEM_OK;
}
