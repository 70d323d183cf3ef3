/* Nodes and elements: Lagrange, or bicubic Hermite if the nodes have derivatives. */
#include "geometry/json_value.h"

enum { MOST_NODES = 10 };

typedef struct {
    place vectors[4]; /* by node: x, x_u, x_v, x_uv */
    int nodes;
    bool hermite;
    hybem_builder *builder;
} mesh;

static bool read_node(const mesh *m, int index, hybem_hermite_node *node)
{
    *node = (hybem_hermite_node){0};
    for (int k = 0; k < 4; k++) {
        const place vector = place_item(&m->vectors[k], index);
        if (m->vectors[k].value && !place_numbers(&vector, 3, node->vectors[k]))
            return false;
    }
    return true;
}

static bool add_nodes(const mesh *m)
{
    if (!place_array(&m->vectors[0], 0, "points"))
        return false;
    for (int k = 1; m->hermite && k < 4; k++)
        if ((k < 3 || m->vectors[k].value) &&
            !place_array(&m->vectors[k], m->nodes, "vectors, one for each node,"))
            return false;
    for (int n = 0; n < m->nodes; n++) {
        const place at = place_item(&m->vectors[0], n);
        hybem_hermite_node node;
        if (!read_node(m, n, &node) ||
            !place_try(&at, hybem_builder_add_node(m->builder, node.vectors[0], at.err)))
            return false;
    }
    return true;
}

static bool add_element(const mesh *m, const place *at, const char *name)
{
    if (!place_array(at, m->hermite ? 4 : 0, "node numbers"))
        return false;
    const int count = (int)json_array_size(at->value);
    int nodes[MOST_NODES] = {0};
    for (int k = 0; k < count && k < MOST_NODES; k++) {
        const place node = place_item(at, k);
        if (!place_integer(&node, 0, m->nodes - 1, &nodes[k]))
            return false;
    }
    if (!m->hermite)
        return place_try(at, hybem_builder_add_element(m->builder, count, nodes, name, at->err));
    hybem_hermite_node corners[4];
    for (int k = 0; k < 4; k++)
        if (!read_node(m, nodes[k], &corners[k]))
            return false;
    return place_try(at, hybem_builder_add_hermite(m->builder, corners, name, at->err));
}

static bool add_elements(const mesh *m, const place *owner, const char *name)
{
    const place elements = place_member(owner, "elements");
    bool good = place_array(&elements, 0, "elements");
    for (size_t k = 0; good && k < json_array_size(elements.value); k++) {
        const place element = place_item(&elements, k);
        good = add_element(m, &element, name);
    }
    return good;
}

bool json_add_mesh(const place *root, hybem_builder *builder)
{
    mesh m = {.vectors = {place_member(root, "nodes"), place_member(root, "du"),
                          place_member(root, "dv"), place_member(root, "duv")},
              .builder = builder};
    m.nodes = (int)json_array_size(m.vectors[0].value);
    m.hermite = m.vectors[1].value || m.vectors[2].value || m.vectors[3].value;
    const place groups = place_member(root, "groups");
    bool good = add_nodes(&m) && (!groups.value || place_array(&groups, 0, "groups"));
    if (good && (!groups.value || place_member(root, "elements").value))
        good = add_elements(&m, root, NULL);
    for (size_t k = 0; good && k < json_array_size(groups.value); k++) {
        const place group = place_item(&groups, k);
        const char *name = NULL;
        good = place_object(&group, (const char *[]){"elements", "name", NULL}) &&
               place_name(&group, &name) && add_elements(&m, &group, name);
    }
    return good;
}
