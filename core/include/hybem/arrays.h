/* Fields at the nodes as plain arrays, and a kept operator for coupling to another code.
 *
 * A field has three numbers a node in Stokes flow (x0 y0 z0 x1 ...), and one for Laplace. */
#ifndef HYBEM_ARRAYS_H
#define HYBEM_ARRAYS_H

#include "hybem/solution.h"

HYBEM_BEGIN_DECLS

/* The caller's arrays, with room for every node. Those that are NULL are left out. */
typedef struct {
    double *positions, *normals; /* x, y, z of each; the normals point into the medium */
    double *weights;             /* the area that belongs to each */
    int *bodies;
    double *values; /* a field: the velocity, or Laplace's value */
    double *fluxes; /* a field: the traction, or Laplace's flux */
} hybem_node_arrays;

/* There are summary.mesh.nodes nodes. On panels, the sum of the weights times the tractions is the
 * force. On splines the nodes are the Greville points, and that sum is only of second order. A
 * resistance and a capacitance have no values or fluxes. */
hybem_status hybem_solution_read_nodes(const hybem_solution *solution, hybem_node_arrays arrays,
                                       hybem_error *err);

/* The map from velocities at the nodes to forces on them; for Laplace, from values to fluxes. */
typedef struct hybem_coupling hybem_coupling;

/* Assembles the operator on panels, whose nodes are their Gauss points. The mesh is taken as given,
 * so each geometry needs a level or a degree, and there is no error estimate. The problem may have
 * several bodies, a wall, a container or an ambient field, but no boundary, probes or tolerance. On
 * failure *out is NULL. */
hybem_status hybem_coupling_create(const hybem_problem *problem, const hybem_context *context,
                                   hybem_coupling **out, hybem_error *err);
/* Accepts NULL. */
void hybem_coupling_destroy(hybem_coupling *coupling);
int hybem_coupling_node_count(const hybem_coupling *coupling);
/* The fields are those of the latest hybem_coupling_apply, or zero before the first. */
void hybem_coupling_read_nodes(const hybem_coupling *coupling, hybem_node_arrays arrays);
/* Both arrays are fields. Force i is int N_i t dS, with the polynomial N_i of its panel that is 1
 * at node i and 0 at the others; it equals the node's weight times its traction. The first call
 * factorises or preconditions the matrix, and later ones reuse that. One thread at a time may use a
 * coupling. */
hybem_status hybem_coupling_apply(hybem_coupling *coupling, const double *values, double *forces,
                                  hybem_error *err);

HYBEM_END_DECLS

#endif
