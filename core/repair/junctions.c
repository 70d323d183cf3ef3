/* Hanging nodes: a flat face is cut from such a node to its opposite corner. */
#include "repair/mesh_repairs.h"

typedef struct {
    hybem_facets *facets;
    hybem_ints loose;
    hybem_tree tree;  /* of the loose nodes */
    hybem_ints sides; /* by face; bit k: side k is free */
    double tolerance;
    /* The search along one side. */
    int face, found;
    vec3 from, along;
    double length, off_middle, gap;
} cutter;

static bool try_node(void *user, int item)
{
    cutter *c = user;
    const int node = c->loose.items[item], *links = hybem_face_links(c->facets, c->face);
    for (int k = 0; k < c->facets->faces[c->face].corners; k++)
        if (links[k] == node)
            return true;
    const vec3 x = v3_sub(c->facets->nodes[node], c->from);
    const double off_middle = fabs(v3_dot(x, c->along) - c->length / 2);
    const double gap = v3_norm(v3_cross(x, c->along));
    if (gap <= c->tolerance && off_middle < c->off_middle) {
        c->found = node;
        c->off_middle = off_middle;
        c->gap = gap;
    }
    return true;
}

/* The hanging node nearest to the middle of a side, or -1. */
static int hanging_node(cutter *c, int face, int side)
{
    const int corners = c->facets->faces[face].corners;
    const vec3 to = hybem_face_point(c->facets, face, (side + 1) % corners);
    c->face = face;
    c->found = -1;
    c->from = hybem_face_point(c->facets, face, side);
    c->along = v3_unit(v3_sub(to, c->from));
    c->length = v3_distance(to, c->from);
    c->off_middle = (c->length - c->tolerance) / 2;
    hybem_tree_along(&c->tree, c->from, to, c->tolerance, try_node, c);
    return c->found;
}

/* One part takes the face's place, and the other is added. */
static bool cut(cutter *c, int face, int side, int node, hybem_repair_counts *done)
{
    const int sides = c->sides.items[face];
    if (c->facets->faces[face].corners == 4) {
        c->sides.items[face] = sides & 3;
        return hybem_facets_halve(c->facets, face, 0) && hybem_ints_add(&c->sides, sides >> 2);
    }
    int *links = hybem_face_links(c->facets, face);
    const int next = (side + 1) % 3, added[3] = {node, links[next], links[(side + 2) % 3]};
    links[next] = node;
    c->sides.items[face] &= ~(1 << next);
    done->junctions++;
    done->widest = max2(done->widest, c->gap);
    return hybem_facets_add_face(c->facets, 3, 1, added, c->facets->faces[face].label) &&
           hybem_ints_add(&c->sides, 1 | (sides >> next & 1) << 1);
}

static bool cut_all(cutter *c, hybem_repair_counts *done)
{
    /* A closed surface needs about one cut for each node; a tangle could ask for no end of them. */
    const size_t most = 2 * (size_t)c->facets->face_count + 4 * (size_t)c->loose.count;
    for (int f = 0; f < c->facets->face_count && (size_t)c->facets->face_count < most; f++)
        for (int side = 0; side < 4 && (size_t)c->facets->face_count < most; side++) {
            const int node = c->sides.items[f] >> side & 1 ? hanging_node(c, f, side) : -1;
            if (node < 0)
                continue;
            if (!cut(c, f, side, node, done))
                return false;
            side = -1;
        }
    return true;
}

static bool prepare(cutter *c, const hybem_seams *seams, const bool *loose, hybem_box *boxes)
{
    const hybem_facets *facets = c->facets;
    for (int n = 0; n < facets->node_count; n++) {
        boxes[c->loose.count] = hybem_box_around(facets->nodes[n], 0);
        if (loose[n] && !hybem_ints_add(&c->loose, n))
            return false;
    }
    for (int f = 0; f < facets->face_count; f++) {
        int sides = 0;
        for (int k = 0; k < facets->faces[f].corners; k++)
            sides |= hybem_side_free(&seams->links[f], hybem_face_patch_side(&facets->faces[f], k))
                     << k;
        if (!hybem_ints_add(&c->sides, hybem_face_flat(facets, f, c->tolerance) ? sides : 0))
            return false;
    }
    return hybem_tree_init(&c->tree, c->loose.count, boxes, NULL) == HYBEM_OK;
}

bool hybem_facets_cut_junctions(hybem_facets *facets, const hybem_seams *seams, const bool *loose,
                                double tolerance, hybem_repair_counts *done)
{
    cutter c = {.facets = facets, .tolerance = tolerance};
    hybem_box *boxes = NULL;
    const bool ok = HYBEM_NEW(boxes, facets->node_count) && prepare(&c, seams, loose, boxes) &&
                    cut_all(&c, done);
    HYBEM_FREE_ALL(boxes, c.loose.items, c.sides.items);
    hybem_tree_free(&c.tree);
    return ok;
}
