/* The field space: nodes, shape functions and collocation points, laid over the elements.
 *
 * Shape function (i, j) of an element belongs to nodes[first + j * (degree[0] + 1) + i], and is
 *
 *   N = scales[the same index] a_i(xi) b_j(eta) m,   a_i = sum_k extraction[0][i][k] L_k(xi)
 *
 * with the Lagrange polynomials L_k of the Gauss points. There are three kinds of space:
 *
 * - Splines have m = 1/W, with the element's weight function W.
 * - Panels have a_i = L_i, no continuity between elements, and m = c/J, with the area element J and
 *   the factor c of hybem_element_taper. So the polynomial is the density per area of the
 *   master element, which is smoother than the density itself: J holds a square root.
 * - Plain panels, for the values of a field and not a density, have m = 1.
 */
#ifndef HYBEM_SPACES_SPACE_H
#define HYBEM_SPACES_SPACE_H

#include "mesh/mesh.h"

typedef struct {
    int degree[2];
    size_t first;
    const double *extraction[2]; /* degree + 1 square, row by row; NULL for panels */
} hybem_shapes;

static inline int hybem_shapes_count(const hybem_shapes *shapes)
{
    return (shapes->degree[0] + 1) * (shapes->degree[1] + 1);
}

typedef enum { HYBEM_OVER_WEIGHT, HYBEM_PER_MASTER_AREA, HYBEM_PLAIN } hybem_measure;

typedef struct {
    int first, count;
} hybem_range;

typedef struct {
    const hybem_mesh *mesh;
    /* If the elements stand in for agglomerates (agglomerates/agglomeration.h); else NULL. */
    const struct hybem_agglomeration *agglomeration;
    hybem_measure measure;
    bool panels;
    bool discontinuous;   /* the field may jump between patches, and no node lies on a seam */
    hybem_shapes *shapes; /* by element */
    int *nodes;
    double *scales;
    double *extractions;
    int degree; /* the highest */

    int count;             /* of nodes */
    hybem_target *targets; /* the collocation point of each node */
    hybem_host *hosts;
    hybem_groups support; /* the elements of each node */
} hybem_space;

static inline int hybem_space_component(const hybem_space *space, int node)
{
    return space->mesh->elements[space->targets[node].hosts->element].component;
}

static inline hybem_range hybem_space_nodes_of(const hybem_space *space, int body)
{
    const hybem_body *own = &space->mesh->bodies[body];
    const int first = space->nodes[space->shapes[own->first].first], next = own->first + own->count;
    const int end =
        next < space->mesh->count ? space->nodes[space->shapes[next].first] : space->count;
    return (hybem_range){first, end - first};
}

/* The NURBS basis of `patches`, whose spans are the mesh's elements, welded along the seams and
 * collocated at the Greville points. Gives HYBEM_ERR_UNSUPPORTED, and no message, where the control
 * points on the two sides of a seam differ. Without links it is discontinuous. Borrows the mesh. */
hybem_status hybem_space_init_spline(hybem_space *space, const hybem_mesh *mesh,
                                     const hybem_patches *patches, const hybem_patch_links *links,
                                     hybem_error *err);
/* Fills in `support` and `degree` once the nodes are numbered. */
hybem_status hybem_space_finish(hybem_space *space, hybem_error *err);
void hybem_space_free(hybem_space *space);

/* a_i(s) for one direction. */
void hybem_shapes_along(const hybem_shapes *shapes, int direction, double s, double *values);
/* m */
double hybem_space_factor(const hybem_space *space, const hybem_host *point,
                          const hybem_frame *frame);
/* m J */
double hybem_space_measure(const hybem_space *space, const hybem_host *point,
                           const hybem_frame *frame);
/* A field at a point. Component c of node k is field[c * space->count + k]. */
void hybem_space_evaluate(const hybem_space *space, const hybem_host *point,
                          const hybem_frame *frame, const double *field, int components,
                          double *values);
hybem_mesh_summary hybem_space_summary(const hybem_space *space);

#endif
