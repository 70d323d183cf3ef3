#include "mesh/creases.h"

#include <string.h>

#include "base/fail.h"

typedef struct {
    const hybem_mesh *mesh;
    int own;
    vec3 x;
    hybem_host found;
} search;

static bool try_neighbour(void *user, int element)
{
    search *s = user;
    for (int side = 0; side < 4 && element != s->own; side++)
        if (hybem_element_nearest(&s->mesh->elements[element], side, s->x, s->found.at) <=
            2 * s->mesh->tolerance) {
            s->found.element = element;
            return false;
        }
    return true;
}

int hybem_side_neighbour(const hybem_mesh *mesh, int element, int side, double s)
{
    double at[2];
    hybem_side_point(side, s, at);
    search job = {
        mesh, element, hybem_element_point(&mesh->elements[element], at), {.element = element}};
    hybem_tree_search(&mesh->tree, job.x, &mesh->tolerance, try_neighbour, &job);
    return job.found.element;
}

/* The middle of the side that runs between the same two vertices, if there is one. */
static bool find_matching_side(const hybem_mesh *mesh, int e, int side, hybem_host *match)
{
    const int *vertex = mesh->elements[e].vertex;
    const size_t *range = mesh->around.start + vertex[side];
    for (size_t k = range[0]; k < range[1]; k++) {
        const int other = mesh->around.items[k], *corners = mesh->elements[other].vertex;
        for (int s = 0; s < 4 && other != e; s++)
            if (corners[s] == vertex[(side + 1) % 4] && corners[(s + 1) % 4] == vertex[side]) {
                match->element = other;
                hybem_side_point(s, 0, match->at);
                return true;
            }
    }
    return false;
}

/* On a graded side the area element vanishes, so the frame is taken just inside. */
static hybem_frame frame_beside(const hybem_element *element, const double at[2])
{
    const double inward = element->graded ? 1 - 1e-4 : 1;
    return hybem_element_frame(element, (double[]){inward * at[0], inward * at[1]});
}

double hybem_crease_angle(const hybem_mesh *mesh, int element, int side, int *neighbour)
{
    *neighbour = element;
    const hybem_element *own = &mesh->elements[element];
    if (own->collapsed >> side & 1)
        return 0;
    double at[2];
    hybem_side_point(side, 0, at);
    const hybem_frame frame = frame_beside(own, at);
    search s = {mesh, element, hybem_element_frame(own, at).x, {.element = -1}};
    if (!find_matching_side(mesh, element, side, &s.found))
        hybem_tree_search(&mesh->tree, s.x, &mesh->tolerance, try_neighbour, &s);
    if (s.found.element < 0)
        return 0;
    *neighbour = s.found.element;
    const hybem_frame other = frame_beside(&mesh->elements[s.found.element], s.found.at);
    const vec3 normal = v3_unit(hybem_frame_area(&frame)), beyond = hybem_frame_area(&other);
    const vec3 along = v3_scale(side < 2 ? 1 : -1, frame.tangent[1 - hybem_side_axis(side)]);
    return atan2(v3_dot(beyond, v3_unit(v3_cross(along, normal))), v3_dot(beyond, normal));
}

bool hybem_side_is_rim(const hybem_mesh *mesh, int element, int side)
{
    hybem_host match;
    return !(mesh->elements[element].collapsed >> side & 1) &&
           !find_matching_side(mesh, element, side, &match) &&
           hybem_side_neighbour(mesh, element, side, 0) == element;
}

bool hybem_side_is_sharp(const hybem_mesh *mesh, int element, int side, int *neighbour)
{
    /* Heuristic: at a flatter edge, the density grows too slowly to be worth grading. */
    const double least_angle = 25 * HYBEM_PI / 180;
    const double angle = hybem_crease_angle(mesh, element, side, neighbour);
    if (!hybem_body_of(mesh, element)->sheet)
        return angle > least_angle;
    return fabs(angle) > least_angle ||
           (*neighbour == element && hybem_side_is_rim(mesh, element, side));
}

static double choose(int n, int k)
{
    double value = 1;
    for (int i = 0; i < k; i++)
        value = value * (n - i) / (i + 1);
    return value;
}

/* In the basis s^k (1 - s)^(n - k), a product of polynomials is a convolution. */
static void multiply(double *product, int degree, const double *factor, int order)
{
    double sum[HYBEM_SIDE] = {0};
    for (int k = 0; k <= degree; k++)
        for (int m = 0; m <= order; m++)
            sum[k + m] += product[k] * factor[m];
    memcpy(product, sum, sizeof sum);
}

hybem_status hybem_patch_grade(hybem_patch *patch, int direction, const bool ends[2],
                               hybem_error *err)
{
    /* 1 - u and u as functions of s. */
    static const double maps[3][2][4] = {
        {{1, 2, 0}, {0, 0, 1}}, {{1, 0, 0}, {0, 2, 1}}, {{1, 3, 0, 0}, {0, 0, 3, 1}}};
    const int order = 1 + ends[0] + ends[1], old = patch->basis[direction].degree;
    if (order == 1 || order * old > HYBEM_MAX_DEGREE)
        return HYBEM_OK;
    int degree[2] = {patch->basis[0].degree, patch->basis[1].degree};
    degree[direction] *= order;
    hybem_patch before = *patch;
    const hybem_status status =
        hybem_patch_init(patch, degree, (int[]){degree[0] + 1, degree[1] + 1}, err);
    const int from[2] = {1, before.basis[0].count}, to[2] = {1, degree[0] + 1};
    for (int i = 0; status == HYBEM_OK && i <= old; i++) {
        double bernstein[HYBEM_SIDE] = {choose(old, i)};
        for (int k = 0; k < old; k++)
            multiply(bernstein, k * order, maps[ends[0] + 2 * ends[1] - 1][k < i], order);
        for (int k = 0; k <= order * old; k++)
            for (int j = 0; j <= degree[1 - direction]; j++)
                for (int c = 0; c < 4; c++)
                    patch->net[k * to[direction] + j * to[1 - direction]].at[c] +=
                        bernstein[k] / choose(order * old, k) *
                        before.net[i * from[direction] + j * from[1 - direction]].at[c];
    }
    hybem_patch_free(&before);
    return status;
}
