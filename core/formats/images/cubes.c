#include "formats/images/cubes.h"

#include <math.h>
#include <stdbool.h>

#include "base/vec3.h"

enum { EDGE_NUMBERS = 24, LONGEST_LOOP = HYBEM_CUBE_MOST_TRIANGLES + 2, NONE = -1 };

/* The edges that one piece of the surface meets, in order. */
typedef struct {
    int edges[LONGEST_LOOP], count;
    int apex[LONGEST_LOOP][LONGEST_LOOP]; /* of the triangle on the chord from i to j */
} loop;

static int edge_between(int a, int b)
{
    return 3 * (a & b) + ((a ^ b) >> 1);
}

static vec3 edge_middle(int edge)
{
    const int corner = edge / 3;
    double x[3] = {corner & 1, corner >> 1 & 1, corner >> 2};
    x[edge % 3] = 0.5;
    return v3_load(x);
}

/* Going anticlockwise round a face as seen from outside the cube, the surface runs from where a
 * run of outside corners ends back to where it began. */
static void link_face(int inside, int axis, int side, int next[EDGE_NUMBERS])
{
    const int u = 1 << (axis + 2 - side) % 3, v = 1 << (axis + 1 + side) % 3, first = side << axis;
    const int corners[4] = {first, first | u, first | u | v, first | v};
    for (int k = 0; k < 4; k++) {
        if (!(inside >> corners[k] & 1) || inside >> corners[(k + 1) % 4] & 1)
            continue;
        int last = k + 1;
        while (!(inside >> corners[(last + 1) % 4] & 1))
            last++;
        next[edge_between(corners[last % 4], corners[(last + 1) % 4])] =
            edge_between(corners[k], corners[(k + 1) % 4]);
    }
}

static bool share_face(int a, int b)
{
    for (int d = 0; d < 3; d++)
        if (d != a % 3 && d != b % 3 && (a / 3 >> d & 1) == (b / 3 >> d & 1))
            return true;
    return false;
}

/* Chooses the triangles of least area for corners at the edges' middles. A chord may not lie in a
 * face of the cube, where the next cube could have it too. */
static void triangulate(loop *self)
{
    double area[LONGEST_LOOP][LONGEST_LOOP] = {{0}};
    for (int span = 2; span < self->count; span++)
        for (int i = 0, j = span; j < self->count; i++, j++) {
            area[i][j] = INFINITY;
            if (span < self->count - 1 && share_face(self->edges[i], self->edges[j]))
                continue;
            const vec3 a = edge_middle(self->edges[i]), c = edge_middle(self->edges[j]);
            for (int m = i + 1; m < j; m++) {
                const vec3 b = edge_middle(self->edges[m]);
                const double sum =
                    area[i][m] + area[m][j] + v3_norm(v3_cross(v3_sub(b, a), v3_sub(c, a)));
                if (sum < area[i][j] - 1e-9) { /* so that rounding decides no tie */
                    area[i][j] = sum;
                    self->apex[i][j] = m;
                }
            }
        }
}

static void add_triangles(const loop *self, int i, int j, hybem_cube_case *out)
{
    if (j - i < 2)
        return;
    const int corners[3] = {i, self->apex[i][j], j};
    for (int k = 0; k < 3; k++)
        out->edges[out->count][k] = (unsigned char)self->edges[corners[k]];
    out->count++;
    add_triangles(self, i, corners[1], out);
    add_triangles(self, corners[1], j, out);
}

hybem_cube_case hybem_cube_case_of(int inside)
{
    int next[EDGE_NUMBERS];
    for (int e = 0; e < EDGE_NUMBERS; e++)
        next[e] = NONE;
    for (int face = 0; face < 6; face++)
        link_face(inside, face / 2, face % 2, next);
    hybem_cube_case out = {0};
    for (int first = 0; first < EDGE_NUMBERS; first++) {
        loop piece = {0};
        for (int e = first; next[e] != NONE;) {
            const int after = next[e];
            next[e] = NONE;
            piece.edges[piece.count++] = e;
            e = after;
        }
        triangulate(&piece);
        add_triangles(&piece, 0, piece.count - 1, &out);
    }
    return out;
}
