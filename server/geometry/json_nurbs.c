/* NURBS patches, in our form and in geomdl's. Both list plain points, v fastest. */
#include <limits.h>
#include <stdlib.h>
#include <strings.h>

#include "geometry/json_value.h"
#include "hybem/rule.h"

typedef struct {
    hybem_nurbs nurbs;
    double *knots[2], *points, *weights; /* owned */
} draft;

/* For counts that the JSON has been seen to hold. The weights start at 1. */
static bool allocate(draft *patch, const place *at)
{
    hybem_nurbs *nurbs = &patch->nurbs;
    const size_t points = (size_t)nurbs->count[0] * nurbs->count[1];
    for (int d = 0; d < 2; d++)
        patch->knots[d] = calloc((size_t)nurbs->count[d] + nurbs->degree[d] + 1, sizeof(double));
    nurbs->points = patch->points = calloc(3 * points + 1, sizeof(double));
    nurbs->weights = patch->weights = calloc(points + 1, sizeof(double));
    if (!patch->knots[0] || !patch->knots[1] || !patch->points || !patch->weights) {
        place_fail(at, "the patch does not fit in memory; use fewer control points");
        return false;
    }
    for (size_t k = 0; k < points; k++)
        patch->weights[k] = 1;
    return true;
}

static bool read_knots(draft *patch, int d, place knots)
{
    hybem_nurbs *nurbs = &patch->nurbs;
    nurbs->knots[d] = patch->knots[d];
    return place_numbers(&knots, (size_t)nurbs->count[d] + nurbs->degree[d] + 1, patch->knots[d]);
}

static bool read_points(place list, double *out)
{
    for (size_t k = 0; k < json_array_size(list.value); k++) {
        const place point = place_item(&list, k);
        if (!place_numbers(&point, 3, out + 3 * k))
            return false;
    }
    return true;
}

/* The counts are those of the rows of points. */
static bool read_sizes(const place *at, const place *points, hybem_nurbs *nurbs)
{
    if (!place_array(points, 0, "rows of points"))
        return false;
    nurbs->count[0] = (int)json_array_size(points->value);
    for (int i = 0; i < nurbs->count[0]; i++) {
        const place row = place_item(points, i);
        if (!place_array(&row, nurbs->count[1], "points"))
            return false;
        nurbs->count[1] = (int)json_array_size(row.value);
    }
    const place degrees = place_member(at, "degree");
    for (int d = 0; d < 2; d++) {
        const place degree = place_item(&degrees, d);
        if (!place_array(&degrees, 2, "degrees") ||
            !place_integer(&degree, 1, HYBEM_MAX_DEGREE, &nurbs->degree[d]))
            return false;
    }
    return true;
}

static bool read_own(const place *at, draft *patch)
{
    static const char *const names[] = {"points", "degree", "knots", "weights", "name", NULL};
    const place points = place_member(at, "points"), knots = place_member(at, "knots"),
                weights = place_member(at, "weights");
    const int *count = patch->nurbs.count;
    if (!place_object(at, names) || !read_sizes(at, &points, &patch->nurbs) ||
        !allocate(patch, at) || (weights.value && !place_array(&weights, count[0], "rows")))
        return false;
    for (int i = 0; i < count[0]; i++) {
        const size_t first = (size_t)i * count[1];
        const place row = place_item(&weights, i);
        if (!read_points(place_item(&points, i), patch->points + 3 * first) ||
            (weights.value && !place_numbers(&row, count[1], patch->weights + first)))
            return false;
    }
    return !knots.value || (place_array(&knots, 2, "lists of knots") &&
                            read_knots(patch, 0, place_item(&knots, 0)) &&
                            read_knots(patch, 1, place_item(&knots, 1)));
}

static bool read_geomdl(const place *at, draft *patch)
{
    static const char *const names[2][2] = {{"degree_u", "size_u"}, {"degree_v", "size_v"}};
    const place trims = place_member(at, "trims");
    if (json_array_size(json_is_object(trims.value) ? place_member(&trims, "data").value
                                                    : trims.value) > 0)
        return place_fail(&trims, "the surface is trimmed; export it as STEP or IGES");
    hybem_nurbs *nurbs = &patch->nurbs;
    for (int d = 0; d < 2; d++) {
        const place degree = place_member(at, names[d][0]), size = place_member(at, names[d][1]);
        if (!place_integer(&degree, 1, HYBEM_MAX_DEGREE, &nurbs->degree[d]) ||
            !place_integer(&size, nurbs->degree[d] + 1, INT_MAX / 2, &nurbs->count[d]))
            return false;
    }
    const place net = place_member(at, "control_points"), points = place_member(&net, "points"),
                weights = place_member(&net, "weights");
    const size_t count = (size_t)nurbs->count[0] * nurbs->count[1];
    return place_array(&points, count, "points (size_u times size_v)") && allocate(patch, at) &&
           read_knots(patch, 0, place_member(at, "knotvector_u")) &&
           read_knots(patch, 1, place_member(at, "knotvector_v")) &&
           read_points(points, patch->points) &&
           (!weights.value || place_numbers(&weights, count, patch->weights));
}

static bool add_all(const place *list, bool (*read)(const place *, draft *), hybem_builder *builder)
{
    bool good = place_array(list, 0, "patches");
    for (size_t k = 0; good && k < json_array_size(list->value); k++) {
        const place at = place_item(list, k);
        const char *name = NULL;
        draft patch = {0};
        good = read(&at, &patch) && place_name(&at, &name) &&
               place_try(&at, hybem_builder_add_nurbs(builder, &patch.nurbs, name, at.err));
        free(patch.knots[0]);
        free(patch.knots[1]);
        free(patch.points);
        free(patch.weights);
    }
    return good;
}

bool json_add_patches(const place *patches, hybem_builder *builder)
{
    return add_all(patches, read_own, builder);
}

bool json_add_geomdl(const place *shape, hybem_builder *builder)
{
    const place type = place_member(shape, "type"), count = place_member(shape, "count"),
                data = place_member(shape, "data");
    const char *kind = json_string_value(type.value);
    if (kind && strcasecmp(kind, "surface") != 0)
        return place_fail(&type, "the file holds a \"%.40s\"; export surfaces", kind);
    const size_t size = json_array_size(data.value);
    if (count.value && json_number_value(count.value) != (double)size)
        return place_fail(&count, "\"data\" holds %zu surfaces; correct the count", size);
    return add_all(&data, read_geomdl, builder);
}
