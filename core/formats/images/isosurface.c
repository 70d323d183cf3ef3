#include "formats/images/isosurface.h"

#include <math.h>

#include "formats/images/cubes.h"
#include "formats/images/samples.h"

/* A node keeps this share of a step from a voxel's centre, so a value that equals the level gives
 * small faces instead of degenerate ones. It is far above the distance at which nodes are welded,
 * 1e-9 of the body's extent. */
static const double least_share = 1e-3;

/* A slice of the image with a margin of one voxel, which is outside the body. */
typedef struct {
    double *values;
    unsigned char *inside;
    int *nodes; /* 3 for each voxel: on the edges toward the next one along i, j and k */
} slice;

typedef struct {
    const hybem_isosurface *wanted;
    const hybem_image *image;
    hybem_facets *facets;
    size_t width, count; /* of a slice, with its margin */
    slice slices[2];     /* at k - 1 and k */
    int k;
    bool mirrored; /* the steps are left-handed */
    hybem_cube_case cases[HYBEM_CUBE_CASES];
} march;

/* Beyond the last slice there is only margin. */
static void load_slice(const march *self, slice *to)
{
    const int *size = self->image->size;
    const double level = self->wanted->level;
    const bool below = self->wanted->below;
    for (int j = 0; j < size[1]; j++) {
        double *row = to->values + (j + 1) * self->width + 1;
        unsigned char *inside = to->inside + (j + 1) * self->width + 1;
        const int count = size[0];
        if (self->k < size[2])
            hybem_image_row(self->image, j, self->k, row);
        for (int i = 0; self->k == size[2] && i < count; i++)
            row[i] = NAN;
        for (int i = 0; i < count; i++)
            inside[i] = below ? row[i] <= level : row[i] > level;
    }
}

/* On the edge along `axis` from voxel `at` of slice `s`. */
static bool add_node(march *self, int s, size_t at, int axis)
{
    const slice *here = &self->slices[s];
    const double from = here->values[at];
    const double to =
        axis == 2 ? self->slices[1].values[at] : here->values[at + (axis ? self->width : 1)];
    const double share = (self->wanted->level / 2 - from / 2) / (to / 2 - from / 2);
    const size_t row = at / self->width;
    double index[3] = {(double)(at % self->width) - 1, (double)row - 1, self->k - 1 + s};
    index[axis] += isnan(share) ? 0.5 : clamp(share, least_share, 1 - least_share);
    vec3 x = v3_load(self->image->origin);
    for (int d = 0; d < 3; d++)
        x = v3_step(x, index[d], v3_load(self->image->steps[d]));
    here->nodes[3 * at + axis] = self->facets->node_count;
    return hybem_facets_add_node(self->facets, x);
}

/* The cube whose corner 0 is voxel `at` of the first slice. It makes the nodes on the three edges
 * that end at its corner 7; earlier cubes have made the others. */
static bool add_cube(march *self, size_t at, int inside)
{
    const size_t offsets[4] = {0, 1, self->width, self->width + 1};
    for (int axis = 0; axis < 3; axis++) {
        const int corner = 7 - (1 << axis);
        if ((inside >> corner & 1) != inside >> 7 &&
            !add_node(self, corner >> 2, at + offsets[corner & 3], axis))
            return false;
    }
    hybem_cube_case *found = &self->cases[inside];
    if (found->count == 0)
        *found = hybem_cube_case_of(inside);
    for (int t = 0; t < found->count; t++) {
        int nodes[3];
        for (int k = 0; k < 3; k++) {
            const int corner = found->edges[t][k] / 3, axis = found->edges[t][k] % 3;
            nodes[self->mirrored ? 2 - k : k] =
                self->slices[corner >> 2].nodes[3 * (at + offsets[corner & 3]) + axis];
        }
        if (!hybem_facets_add_face(self->facets, 3, 1, nodes, 0))
            return false;
    }
    return true;
}

static bool has_room(const march *self)
{
    return self->facets->face_count <= self->wanted->most_faces;
}

/* A cube that wraps round from one row to the next lies wholly in the margin. */
static bool add_layer(march *self)
{
    const unsigned char *low = self->slices[0].inside, *high = self->slices[1].inside;
    const size_t width = self->width, count = self->count - width - 1;
    int inside = 0;
    for (size_t at = 0; at < count; at++) {
        inside = (inside >> 1 & 0x55) | low[at + 1] << 1 | low[at + width + 1] << 3 |
                 high[at + 1] << 5 | high[at + width + 1] << 7;
        if (inside == 0 || inside == HYBEM_CUBE_CASES - 1)
            continue;
        if (!add_cube(self, at, inside))
            return false;
        if (!has_room(self))
            break;
    }
    return true;
}

bool hybem_isosurface_extract(const hybem_isosurface *wanted, const hybem_image *image,
                              hybem_facets *facets)
{
    march self = {wanted, image, facets, .width = (size_t)image->size[0] + 2};
    self.count = self.width * ((size_t)image->size[1] + 2);
    self.mirrored = v3_dot(v3_cross(v3_load(image->steps[0]), v3_load(image->steps[1])),
                           v3_load(image->steps[2])) < 0;
    bool ok = true;
    for (slice *s = self.slices; s < self.slices + 2; s++) {
        ok = ok && HYBEM_NEW(s->values, self.count) && HYBEM_NEW(s->inside, self.count) &&
             HYBEM_NEW(s->nodes, 3 * self.count);
        for (size_t at = 0; ok && at < self.count; at++)
            s->values[at] = NAN;
    }
    for (; ok && self.k <= image->size[2] && has_room(&self); self.k++) {
        const slice spent = self.slices[0];
        self.slices[0] = self.slices[1];
        self.slices[1] = spent;
        load_slice(&self, &self.slices[1]);
        ok = add_layer(&self);
    }
    for (slice *s = self.slices; s < self.slices + 2; s++)
        HYBEM_FREE_ALL(s->values, s->inside, s->nodes);
    return ok;
}
