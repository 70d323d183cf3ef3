/* The nodes and elements of an Abaqus part, of an instance, or of the file outside both. Each has
 * numbers of its own. Failures go to the `scan` of `cells`, whose labels the elements use. */
#ifndef HYBEM_FORMATS_MESHES_ABAQUS_MESH_H
#define HYBEM_FORMATS_MESHES_ABAQUS_MESH_H

#include "formats/meshes/cells.h"

enum { HYBEM_ABAQUS_MOST_NODES = 20 };

/* Abaqus orders the nodes of an element as VTK does. */
typedef struct {
    int vtk_type, nodes; /* both 0 for a line or a point */
    bool solid;
    bool section; /* of an axisymmetric or plane-strain model */
} hybem_abaqus_type;

typedef struct {
    int number;
    vec3 x;
} hybem_abaqus_node;

typedef struct {
    int number, line, label;
    int first; /* of its nodes' numbers in `links` */
    hybem_abaqus_type type;
} hybem_abaqus_element;

/* Starts zeroed. */
typedef struct {
    char name[HYBEM_WORD_SIZE];
    bool is_part, unsorted;
    hybem_abaqus_node *nodes;
    hybem_abaqus_element *elements;
    size_t node_count, node_capacity, element_count, element_capacity;
    hybem_ints links;
    vec3 shift, pivot, axis; /* x is shifted, then turned about the unit axis through the pivot */
    double angle;            /* in radians */
} hybem_abaqus_mesh;

void hybem_abaqus_mesh_free(hybem_abaqus_mesh *mesh);
/* False if the name, such as C3D8R, is unknown. */
bool hybem_abaqus_type_named(const char *name, hybem_abaqus_type *type);

void hybem_abaqus_add_node(hybem_cells *cells, hybem_abaqus_mesh *mesh, hybem_abaqus_node node);
void hybem_abaqus_add_element(hybem_cells *cells, hybem_abaqus_mesh *mesh,
                              hybem_abaqus_element element, const int *nodes);
/* The part's sets become INSTANCE.SET. */
void hybem_abaqus_copy_part(hybem_cells *cells, hybem_abaqus_mesh *instance,
                            const hybem_abaqus_mesh *part);

/* These add to `set` the elements first, first + step, ... up to last; and those of a group. */
void hybem_abaqus_add_range(hybem_cells *cells, hybem_abaqus_mesh *mesh, const char *set, int first,
                            int last, int step);
void hybem_abaqus_add_group(hybem_cells *cells, hybem_abaqus_mesh *mesh, const char *set,
                            int group);

/* Puts the mesh in its place, and adds it to the cells. */
void hybem_abaqus_place(hybem_cells *cells, hybem_abaqus_mesh *mesh);

#endif
