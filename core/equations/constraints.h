/* The unknowns and equations beyond those of the nodes, which form the border of the matrix.
 *
 * A free body adds its motion as unknowns, and the balance of its loads as equations. A floating
 * container adds the same unknowns, and equations that set its mean motion to zero. In an
 * incompressible medium each closed surface adds the column n, and the equation that the auxiliary
 * field inside it is zero. All rows are scaled to weigh as much as a node's. */
#ifndef HYBEM_EQUATIONS_CONSTRAINTS_H
#define HYBEM_EQUATIONS_CONSTRAINTS_H

#include "equations/layers.h"
#include "equations/moments.h"
#include "equations/settings.h"
#include "solvers/border.h"

/* What a border stands for. */
typedef struct {
    int mode;      /* of its body, or -1 */
    int component; /* if its row is the whole auxiliary field inside that; else -1 */
} hybem_border_meaning;

/* Starts zeroed. */
typedef struct {
    hybem_borders borders;
    hybem_border_meaning *meanings;
    hybem_target *inside; /* a point in each component, if the medium is incompressible */
} hybem_constraints;

/* `unknown` are the matrix's layers, and `moments` those of their space. */
hybem_status hybem_constraints_init(hybem_constraints *constraints, const hybem_layers *unknown,
                                    const hybem_node_moments *moments,
                                    const hybem_test_points *points, hybem_error *err);
void hybem_constraints_free(hybem_constraints *constraints);

/* By how much the fields miss each constraint, for each right-hand side; these start `step` apart.
 * Without layers, the auxiliary field inside the bodies is taken to be right. */
hybem_status hybem_constraints_defect(const hybem_constraints *constraints,
                                      const hybem_fields *fields, const hybem_layers *layers,
                                      double *defects, size_t step, hybem_error *err);
/* Whether the fields need levels, and their setting. */
bool hybem_needs_levels(const hybem_setup *setup);
hybem_status hybem_set_levels(const hybem_constraints *constraints, const hybem_layers *accurate,
                              hybem_fields *fields, hybem_error *err);

/* The factor of a free body's balance. A load that is missing moves all its nodes, and must weigh
 * as much in the solver's residual as they would. */
static inline double hybem_balance_weight(const hybem_space *space, int body)
{
    return sqrt(hybem_space_nodes_of(space, body).count) / space->mesh->bodies[body].size;
}

#endif
