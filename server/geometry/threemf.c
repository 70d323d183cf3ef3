#include "geometry/threemf.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "geometry/threemf_part.h"

enum { MOST_PARTS = 1000 };

typedef struct {
    threemf_fetch *fetch;
    void *package;
    threemf_part parts[MOST_PARTS];
    int count;
    assembly whole;
    failure *why;
} reader;

/* Slicers store cut-outs and modifiers as ordinary meshes, and say so only in their own parts. */
static bool check_slicers(reader *self)
{
    static const char *const paths[] = {"Metadata/Slic3r_PE_model.config",
                                        "Metadata/model_settings.config"};
    static const char *const kinds[] = {"\"NegativeVolume\"",  "\"ParameterModifier\"",
                                        "\"SupportBlocker\"",  "\"SupportEnforcer\"",
                                        "\"negative_part\"",   "\"modifier_part\"",
                                        "\"support_blocker\"", "\"support_enforcer\""};
    for (size_t p = 0; p < sizeof paths / sizeof *paths; p++) {
        char *content = NULL;
        size_t size = 0;
        if (!self->fetch(self->package, paths[p], &content, &size, self->why))
            return false;
        const char *found = NULL;
        for (size_t k = 0; content && k < sizeof kinds / sizeof *kinds; k++)
            found = memmem(content, size, kinds[k], strlen(kinds[k])) ? kinds[k] : found;
        free(content);
        if (found)
            return failure_set(self->why, 422, "",
                               "%s: a slicer's %s is not read; export the finished shape as STL",
                               paths[p], found);
    }
    return true;
}

/* Each part is read once, when it is first named. */
static threemf_part *part_at(reader *self, const char *path)
{
    path += *path == '/';
    for (int k = 0; k < self->count; k++)
        if (strcasecmp(self->parts[k].path, path) == 0)
            return &self->parts[k];
    if (self->count == MOST_PARTS) {
        failure_set(self->why, 422, "", "The 3MF file has more than %d parts; merge them.",
                    MOST_PARTS);
        return NULL;
    }
    threemf_part *part = &self->parts[self->count++];
    char *content = NULL;
    size_t size = 0;
    bool ok = (part->path = strdup(path))
                  ? self->fetch(self->package, path, &content, &size, self->why)
                  : failure_out_of_memory(self->why);
    if (ok && !content)
        ok = failure_set(self->why, 422, "",
                         "The 3MF file lacks its part \"%.100s\"; export it again.", path);
    ok = ok && threemf_part_parse(part, content, size, self->why);
    free(content);
    return ok ? part : NULL;
}

/* The object that is used, with *part changed to the one that has it. */
static threemf_object *follow(reader *self, const threemf_part **part, const threemf_use *use)
{
    const threemf_part *user = *part, *owner = use->path ? part_at(self, use->path) : user;
    if (!owner)
        return NULL;
    *part = owner;
    threemf_object *object = threemf_part_find(owner, use->id);
    const char *fault =
        !object             ? "is missing; export the file again"
        : object->auxiliary ? "is a support or of the type \"other\"; remove it, or make it a model"
        : owner->unit != user->unit ? "is in a part with another unit; export all parts in one unit"
                                    : NULL;
    if (fault)
        failure_set(self->why, 422, "", "%.100s, line %d: object %d %s", user->path, use->line,
                    use->id, fault);
    return fault ? NULL : object;
}

/* Components multiply, so a small file may stand for more than fits in memory. */
static bool count_items(reader *self, const threemf_part *part, threemf_object *object, int depth)
{
    if (object->items > 0)
        return true;
    if (depth > ASSEMBLY_MOST_DEPTH)
        return failure_set(
            self->why, 422, "",
            "%.100s: object %d contains itself, or is nested too deeply; export the file again",
            part->path, object->id);
    double items = 1 + (double)(object->mesh.vertex_count + object->mesh.triangle_count);
    for (size_t k = 0; k < object->use_count; k++) {
        const threemf_part *owner = part;
        threemf_object *used = follow(self, &owner, &object->uses[k]);
        if (!used || !count_items(self, owner, used, depth + 1))
            return false;
        items += used->items;
    }
    object->items = items;
    return items <= ASSEMBLY_MOST_ITEMS ||
           failure_set(self->why, 422, "",
                       "The 3MF file has more than %d vertices and triangles; use a coarser mesh "
                       "or fewer copies.",
                       ASSEMBLY_MOST_ITEMS);
}

static bool add_object(reader *self, const threemf_part *part, const threemf_object *object,
                       const affine *map, const char *name, int depth)
{
    hybem_error err = {0};
    name = object->name ? object->name : name;
    if (depth > ASSEMBLY_MOST_DEPTH)
        return failure_set(self->why, 422, "",
                           "%.100s: object %d is nested too deeply; merge its components",
                           part->path, object->id);
    if (assembly_add(&self->whole, &object->mesh, map, name, &err) != HYBEM_OK)
        return failure_from_core(self->why, &err);
    for (size_t k = 0; k < object->use_count; k++) {
        const threemf_part *owner = part;
        const threemf_object *used = follow(self, &owner, &object->uses[k]);
        const affine placed = affine_compose(map, &object->uses[k].map);
        if (!used || !add_object(self, owner, used, &placed, name, depth + 1))
            return false;
    }
    return true;
}

static hybem_surface *read_package(reader *self)
{
    const threemf_part *relationships =
        check_slicers(self) ? part_at(self, THREEMF_RELATIONSHIPS) : NULL;
    if (!relationships)
        return NULL;
    threemf_part *root =
        part_at(self, relationships->root ? relationships->root : "3D/3dmodel.model");
    if (!root || !count_items(self, root, &root->build, 0) ||
        !add_object(self, root, &root->build, &AFFINE_IDENTITY, NULL, 0))
        return NULL;
    hybem_surface *surface = NULL;
    hybem_error err = {0};
    if (!self->whole.vertex_count)
        failure_set(self->why, 422, "", "%.100s: the build has no mesh; add an item to it",
                    root->path);
    else if (hybem_builder_finish(self->whole.builder, "3mf", &surface, &err) != HYBEM_OK)
        failure_from_core(self->why, &err);
    else
        hybem_surface_set_unit(surface, root->unit);
    return surface;
}

hybem_surface *geometry_threemf_read(threemf_fetch *fetch, void *package, failure *why)
{
    reader *self = calloc(1, sizeof *self);
    if (!self || hybem_builder_create(&self->whole.builder, NULL) != HYBEM_OK) {
        free(self);
        failure_out_of_memory(why);
        return NULL;
    }
    self->fetch = fetch;
    self->package = package;
    self->why = why;
    hybem_surface *surface = read_package(self);
    for (int k = 0; k < self->count; k++)
        threemf_part_free(&self->parts[k]);
    hybem_builder_destroy(self->whole.builder);
    free(self);
    return surface;
}
