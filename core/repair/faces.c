/* Faces that are improper, empty or there twice. */
#include <string.h>

#include "repair/mesh_repairs.h"

bool hybem_facets_halve(hybem_facets *facets, int face, int corner)
{
    int *links = hybem_face_links(facets, face), ring[5];
    for (int k = 0; k < 5; k++)
        ring[k] = links[(corner + k) % 4];
    memcpy(links, ring, 3 * sizeof *links);
    facets->faces[face].corners = 3;
    return hybem_facets_add_face(facets, 3, 1, ring + 2, facets->faces[face].label);
}

static vec3 farthest(const hybem_facets *facets, int face, vec3 from)
{
    vec3 best = from;
    double most = 0;
    for (int k = 0; k < hybem_face_size(facets, face); k++) {
        const vec3 x = hybem_face_point(facets, face, k), gap = v3_sub(x, from);
        if (v3_dot(gap, gap) > most) {
            most = v3_dot(gap, gap);
            best = x;
        }
    }
    return best;
}

/* Whether all its nodes are on a line. */
static bool is_empty(const hybem_facets *facets, int face, double tolerance)
{
    const vec3 end = farthest(facets, face, hybem_face_point(facets, face, 0));
    const vec3 along = v3_unit(v3_sub(farthest(facets, face, end), end));
    for (int k = 0; k < hybem_face_size(facets, face); k++)
        if (v3_norm(v3_cross(along, v3_sub(hybem_face_point(facets, face, k), end))) > tolerance)
            return false;
    return true;
}

/* A bilinear face is proper if its normal at each corner leans toward that of its middle. */
static bool repair_quadrilateral(hybem_facets *facets, int face, hybem_repair_counts *done)
{
    int *links = hybem_face_links(facets, face);
    const double least_share = 1e-9; /* above rounding */
    vec3 normals[4];
    for (int k = 0; k < 4; k++) {
        if (links[k] == links[(k + 1) % 4]) {
            memmove(links + k, links + k + 1, (size_t)(3 - k) * sizeof *links);
            facets->faces[face].corners = 3;
            done->triangles++;
            return true;
        }
        const vec3 x = facets->nodes[links[k]];
        normals[k] = v3_cross(v3_sub(facets->nodes[links[(k + 1) % 4]], x),
                              v3_sub(facets->nodes[links[(k + 3) % 4]], x));
    }
    const vec3 middle = v3_add(normals[0], normals[2]);
    for (int k = 0; k < 4; k++)
        if (!(v3_dot(normals[k], middle) > least_share * v3_dot(middle, middle))) {
            done->halved++;
            return hybem_facets_halve(
                facets, face, v3_dot(normals[0], normals[2]) > v3_dot(normals[1], normals[3]));
        }
    return true;
}

/* Makes the smallest angle, which faces the shortest side, corner 2. */
static void turn_triangle(hybem_facets *facets, int face)
{
    int shortest = 0;
    double least = INFINITY;
    for (int k = 0; k < 3; k++) {
        const double length = v3_distance(hybem_face_point(facets, face, k),
                                          hybem_face_point(facets, face, (k + 1) % 3));
        shortest = length < least ? k : shortest;
        least = min2(least, length);
    }
    while (shortest-- > 0)
        hybem_face_turn(facets, face);
}

static hybem_key key_of(const hybem_facets *facets, int face)
{
    const int *links = hybem_face_links(facets, face);
    int low = links[0], high = links[0];
    size_t sum = 0;
    for (int k = 0; k < hybem_face_size(facets, face); k++) {
        low = min_int(low, links[k]);
        high = max_int(high, links[k]);
        sum += (size_t)links[k];
    }
    return (hybem_key){{low, high, (int)(sum % (size_t)facets->node_count)}};
}

static bool has_nodes_of(const hybem_facets *facets, int face, int other)
{
    const int *own = hybem_face_links(facets, face), *others = hybem_face_links(facets, other);
    for (int k = 0; k < hybem_face_size(facets, other); k++) {
        bool found = false;
        for (int i = 0; i < hybem_face_size(facets, face); i++)
            found |= own[i] == others[k];
        if (!found)
            return false;
    }
    return true;
}

void hybem_facets_sweep(hybem_facets *facets)
{
    int kept = 0;
    for (int f = 0; f < facets->face_count; f++)
        if (facets->faces[f].order)
            facets->faces[kept++] = facets->faces[f];
    facets->face_count = kept;
}

static bool mark_copies(hybem_facets *facets, const hybem_key *keys, const int *order,
                        hybem_repair_counts *done)
{
    enum { LOOK_AHEAD = 64 }; /* bounds the work where many different faces have one key */
    for (int i = 0; i < facets->face_count; i++) {
        hybem_face *first = &facets->faces[order[i]];
        for (int j = i + 1; j < min_int(facets->face_count, i + LOOK_AHEAD) && first->order &&
                            hybem_keys_equal(&keys[order[i]], &keys[order[j]]);
             j++) {
            hybem_face *copy = &facets->faces[order[j]];
            if (copy->order != first->order || !has_nodes_of(facets, order[i], order[j]) ||
                !has_nodes_of(facets, order[j], order[i]))
                continue;
            if (facets->of_solids)
                done->inner += 2;
            else
                done->duplicates += !facets->once_per_group || copy->label == first->label;
            if (!hybem_labels_unite(&facets->labels, &first->label, copy->label))
                return false;
            /* The copy stands in for the first, so that any number of copies are found. */
            if (facets->of_solids)
                copy->order = 0;
            else
                *copy = *first;
            first->order = 0;
        }
    }
    return true;
}

static bool drop_copies(hybem_facets *facets, hybem_repair_counts *done)
{
    hybem_key *keys = NULL;
    if (!HYBEM_NEW(keys, facets->face_count))
        return false;
    for (int f = 0; f < facets->face_count; f++)
        keys[f] = key_of(facets, f);
    int *order = hybem_keys_sort(keys, facets->face_count, facets->node_count);
    const bool ok = order && mark_copies(facets, keys, order, done);
    hybem_facets_sweep(facets);
    free(keys);
    free(order);
    return ok;
}

bool hybem_facets_repair_faces(hybem_facets *facets, double tolerance, hybem_repair_counts *done)
{
    for (int f = 0; f < facets->face_count; f++)
        if (is_empty(facets, f, tolerance)) {
            facets->faces[f].order = 0;
            done->empty++;
        } else if (facets->faces[f].corners == 3) {
            turn_triangle(facets, f);
        }
    hybem_facets_sweep(facets);
    /* Before halving, which might take different diagonals in two copies. */
    if (!drop_copies(facets, done))
        return false;
    const int before = done->triangles + done->halved;
    for (int f = 0; f < facets->face_count; f++)
        if (facets->faces[f].corners == 4 && facets->faces[f].order == 1 &&
            !repair_quadrilateral(facets, f, done))
            return false;
    return done->triangles + done->halved == before ||
           hybem_facets_repair_faces(facets, tolerance, done);
}
