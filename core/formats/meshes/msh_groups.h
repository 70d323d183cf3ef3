/* The groups of an MSH file. A face is in all its physical groups, or else in one named for its
 * surface. It inherits the physical groups of the volume that it bounds. */
#ifndef HYBEM_FORMATS_MESHES_MSH_GROUPS_H
#define HYBEM_FORMATS_MESHES_MSH_GROUPS_H

#include "formats/meshes/cells.h"

/* Starts zeroed but for `cells`. The tables hold rows of dimension, tag and value, sorted. */
typedef struct {
    hybem_cells *cells;
    hybem_notes names;
    hybem_ints physicals; /* the value is in `names` */
    hybem_ints entities;  /* the value is a label */
} hybem_msh_groups;

void hybem_msh_groups_free(hybem_msh_groups *groups);

void hybem_msh_read_names(hybem_msh_groups *groups);
/* $Entities or $PartitionedEntities, of version 40 or 41. `size` is the type of counts. */
void hybem_msh_read_entities(hybem_msh_groups *groups, int version, hybem_stored size,
                             bool partitioned);

/* These set the label of the cells to come: before version 4, and from it on. */
void hybem_msh_label_by_tag(hybem_msh_groups *groups, int dimension, int physical, int entity);
void hybem_msh_label_by_entity(hybem_msh_groups *groups, int dimension, int entity);

#endif
