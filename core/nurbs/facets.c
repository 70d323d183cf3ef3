#include "nurbs/facets.h"

#include <limits.h>

bool hybem_facets_add_node(hybem_facets *facets, vec3 x)
{
    if (facets->node_count == INT_MAX ||
        !HYBEM_RESERVE(facets->nodes, facets->node_capacity, facets->node_count + 1))
        return false;
    facets->nodes[facets->node_count++] = x;
    return true;
}

bool hybem_facets_add_face(hybem_facets *facets, int corners, int order, const int *nodes,
                           int label)
{
    const int count = hybem_face_nodes(corners, order);
    if (facets->links.count > INT_MAX - count ||
        !HYBEM_RESERVE(facets->faces, facets->face_capacity, facets->face_count + 1))
        return false;
    facets->faces[facets->face_count++] = (hybem_face){
        (size_t)facets->links.count, label, (unsigned char)corners, (unsigned char)order};
    for (int k = 0; k < count; k++)
        if (!hybem_ints_add(&facets->links, nodes[k]))
            return false;
    return true;
}

void hybem_facets_free(hybem_facets *facets)
{
    HYBEM_FREE_ALL(facets->nodes, facets->faces, facets->links.items);
    hybem_labels_free(&facets->labels);
    *facets = (hybem_facets){0};
}
