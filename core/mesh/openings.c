#include "mesh/openings.h"

#include "mesh/creases.h"

/* By vertex: a disjoint-set forest, whose roots hold the boxes of their rims. */
typedef struct {
    int parent;
    bool on_rim;
    hybem_box box;
} rim_vertex;

static int root_of(rim_vertex *vertices, int v)
{
    while (vertices[v].parent != v)
        v = vertices[v].parent = vertices[vertices[v].parent].parent;
    return v;
}

static void add_side(rim_vertex *vertices, const hybem_element *element, int side)
{
    const int root = root_of(vertices, element->vertex[side]),
              other = root_of(vertices, element->vertex[(side + 1) % 4]);
    if (other != root && vertices[other].on_rim)
        hybem_box_add(&vertices[root].box, vertices[other].box);
    vertices[other].parent = root;
    vertices[root].on_rim = true;
    for (int s = -1; s <= 1; s++) {
        double at[2];
        hybem_side_point(side, s, at);
        hybem_box_add(&vertices[root].box, hybem_box_around(hybem_element_point(element, at), 0));
    }
}

bool hybem_openings_find(const hybem_mesh *mesh, int body, hybem_openings *openings)
{
    const hybem_body *own = &mesh->bodies[body];
    int count = 0;
    for (int k = 4 * own->first; k < 4 * (own->first + own->count); k++)
        count = max_int(count, mesh->elements[k / 4].vertex[k % 4] + 1);
    rim_vertex *vertices = NULL;
    if (!HYBEM_NEW(vertices, count))
        return false;
    for (int v = 0; v < count; v++)
        vertices[v] = (rim_vertex){v, false, hybem_box_empty()};
    for (int k = 4 * own->first; k < 4 * (own->first + own->count); k++)
        if (hybem_side_is_rim(mesh, k / 4, k % 4))
            add_side(vertices, &mesh->elements[k / 4], k % 4);
    *openings = (hybem_openings){0};
    for (int v = 0; v < count; v++) {
        const hybem_box *box = &vertices[v].box, *widest = &openings->widest;
        if (vertices[v].parent != v || !vertices[v].on_rim)
            continue;
        openings->count++;
        if (v3_distance(box->low, box->high) > v3_distance(widest->low, widest->high))
            openings->widest = *box;
    }
    free(vertices);
    return true;
}
