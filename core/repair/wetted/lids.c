#include "repair/wetted/lids.h"

#include "nurbs/lagrange.h"
#include "repair/mesh_repairs.h"

/* The work grows as the cube of a loop's length, so a longer one keeps its fan. */
enum { LONGEST_LOOP = 300 };

typedef struct {
    hybem_facets *lids;
    int count;
    int nodes[LONGEST_LOOP], labels[LONGEST_LOOP]; /* side k runs from node k to the next */
    /* At [i][j], for the part of the loop from node i to node j: the least area, and the third
     * corner of the triangle on its chord. */
    double areas[LONGEST_LOOP][LONGEST_LOOP];
    int apexes[LONGEST_LOOP][LONGEST_LOOP];
} loop;

/* Puts the fan's faces in the order of its rim. False if that is no simple loop. */
static bool follow_rim(loop *l, int *faces)
{
    int at = hybem_face_links(l->lids, faces[0])[0];
    for (int k = 0; k < l->count; k++) {
        int next = k;
        while (next < l->count && hybem_face_links(l->lids, faces[next])[0] != at &&
               hybem_face_links(l->lids, faces[next])[1] != at)
            next++;
        for (int i = 0; i < k; i++)
            if (l->nodes[i] == at)
                return false;
        if (next == l->count)
            return false;
        const int face = faces[next], *links = hybem_face_links(l->lids, face);
        faces[next] = faces[k];
        faces[k] = face;
        l->nodes[k] = at;
        l->labels[k] = l->lids->faces[face].label;
        at = links[links[0] == at];
    }
    return at == l->nodes[0];
}

static void find_least_areas(loop *l)
{
    const vec3 *x = l->lids->nodes;
    for (int span = 1; span < l->count; span++)
        for (int i = 0, j = span; j < l->count; i++, j++) {
            const vec3 from = x[l->nodes[i]], chord = v3_sub(x[l->nodes[j]], from);
            l->areas[i][j] = span == 1 ? 0 : INFINITY;
            for (int k = i + 1; k < j; k++) {
                const double area = l->areas[i][k] + l->areas[k][j] +
                                    v3_norm(v3_cross(chord, v3_sub(x[l->nodes[k]], from))) / 2;
                if (area < l->areas[i][j]) {
                    l->areas[i][j] = area;
                    l->apexes[i][j] = k;
                }
            }
        }
}

static bool add_triangles(const loop *l, int i, int j)
{
    if (j - i < 2)
        return true;
    const int k = l->apexes[i][j];
    return hybem_facets_add_face(l->lids, 3, 1, (int[]){l->nodes[i], l->nodes[k], l->nodes[j]},
                                 l->labels[k]) &&
           add_triangles(l, i, k) && add_triangles(l, k, j);
}

bool hybem_lids_tighten(hybem_facets *lids)
{
    loop *l = NULL;
    int *hubs = NULL;
    hybem_groups fans = {0};
    bool ok = HYBEM_NEW(l, 1) && HYBEM_NEW(hubs, lids->face_count);
    for (int f = 0; ok && f < lids->face_count; f++)
        hubs[f] = hybem_face_links(lids, f)[2];
    ok = ok && hybem_groups_init(&fans, lids->node_count, (size_t)lids->face_count, hubs, NULL);
    for (int hub = 0; ok && hub < lids->node_count; hub++) {
        int *faces = fans.items + fans.start[hub];
        l->lids = lids;
        l->count = (int)(fans.start[hub + 1] - fans.start[hub]);
        if (l->count < 3 || l->count > LONGEST_LOOP || !follow_rim(l, faces))
            continue;
        for (int k = 0; k < l->count; k++)
            lids->faces[faces[k]].order = 0;
        find_least_areas(l);
        ok = add_triangles(l, 0, l->count - 1);
    }
    hybem_facets_sweep(lids);
    hybem_groups_free(&fans);
    HYBEM_FREE_ALL(l, hubs);
    return ok;
}
