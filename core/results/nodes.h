/* The nodes and the fields there, as hybem/arrays.h gives them. */
#ifndef HYBEM_RESULTS_NODES_H
#define HYBEM_RESULTS_NODES_H

#include "equations/moments.h"
#include "hybem/arrays.h"

/* `moments` are those of the setup's space. */
void hybem_nodes_read(const hybem_fields *fields, const hybem_node_moments *moments,
                      hybem_node_arrays arrays);

#endif
