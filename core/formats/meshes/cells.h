/* Gathers the nodes and cells that a reader finds, and turns them into the faces of a surface. */
#ifndef HYBEM_FORMATS_MESHES_CELLS_H
#define HYBEM_FORMATS_MESHES_CELLS_H

#include "formats/meshes/scan.h"
#include "nurbs/facets.h"

typedef enum {
    HYBEM_CELL_LINE, /* or a point: left out */
    HYBEM_CELL_POLYGON,
    HYBEM_CELL_TRIANGLE,
    HYBEM_CELL_QUAD,
    HYBEM_CELL_TET,
    HYBEM_CELL_HEX,
    HYBEM_CELL_WEDGE,
    HYBEM_CELL_PYRAMID
} hybem_cell_shape;

/* Nodes are in Gmsh's order: the corners, then those inside edges, faces and the volume. */
typedef struct {
    hybem_cell_shape shape;
    int order, nodes; /* at order 2, the nodes may end with those of the edges */
} hybem_cell_kind;

/* Of nodes, and of cells: a compressed file could hold more than fit in memory. */
enum { HYBEM_MAX_MESH_ITEMS = 30000000 };

typedef struct {
    hybem_cell_kind kind;
    int first, label; /* `first` is in `solid_links` */
} hybem_solid_cell;

typedef struct {
    double tag;
    int node;
} hybem_node_tag;

/* Starts zeroed but for `scan`, which also takes every failure. */
typedef struct {
    hybem_scan scan;
    hybem_facets facets;
    hybem_ints cell;     /* the nodes of the cell being read */
    int label;           /* of the cells being read */
    bool one_group_each; /* so a stored face's group replaces that of its solid */
    /* Stored faces that close among the solids are the body, and not the solids' boundary. */
    bool inner_faces_are_body;
    hybem_solid_cell *solids;
    hybem_ints solid_links;
    hybem_node_tag *tags;
    size_t solid_count, solid_capacity, tag_count, tag_capacity;
    bool tags_sorted;
    hybem_notes repairs;
    int ghosts; /* cells that were left out as such */
    int digits; /* the most that a coordinate was written with */
} hybem_cells;

void hybem_cells_free(hybem_cells *cells);
/* Lists a repair: "`before` `count` `noun`s`after`". */
void hybem_cells_note(hybem_cells *cells, const char *before, size_t count, const char *noun,
                      const char *after);

/* Reads from `scan`, and notes the precision. */
double hybem_cells_coordinate(hybem_cells *cells, hybem_stored type);
/* The same for a field that was cut from its line. */
double hybem_cells_coordinate_in(hybem_cells *cells, const char *field);
void hybem_cells_add_node(hybem_cells *cells, vec3 x);
void hybem_cells_read_node(hybem_cells *cells, hybem_stored type);
/* For files that number their nodes freely: tag k belongs to node k. */
void hybem_cells_add_tag(hybem_cells *cells, double tag);
void hybem_cells_read_tag(hybem_cells *cells, hybem_stored type);
/* The node with this tag. Fails if there is none. */
int hybem_cells_tagged(hybem_cells *cells, double tag);

/* These two add a node to `cell`. */
void hybem_cells_link(hybem_cells *cells, int node);
void hybem_cells_read_link(hybem_cells *cells, hybem_stored type);

void hybem_cells_add_triangle(hybem_cells *cells, int a, int b, int c);
/* These take the nodes from `cell`, and empty it. The first takes any kind but a polygon. */
void hybem_cells_add(hybem_cells *cells, hybem_cell_kind kind);
void hybem_cells_add_polygon(hybem_cells *cells);
void hybem_cells_add_strip(hybem_cells *cells);

/* These two add groups to `label`. An empty name adds none. */
void hybem_cells_join(hybem_cells *cells, const char *name, bool inherited);
void hybem_cells_unite(hybem_cells *cells, int label);

/* Leaves `facets` ready for hybem_surface_from_facets. */
void hybem_cells_finish(hybem_cells *cells);

#endif
