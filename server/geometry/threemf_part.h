/* One XML part of a 3MF package: a model, or the relationships that name the root model. */
#ifndef SERVER_GEOMETRY_THREEMF_PART_H
#define SERVER_GEOMETRY_THREEMF_PART_H

#include "base/failure.h"
#include "geometry/assembly.h"

/* A component of an object, or an item of the build. */
typedef struct {
    int id, line;
    char *path; /* of the part that has the object; NULL for the same one */
    affine map;
} threemf_use;

typedef struct {
    int id;
    char *name;
    bool auxiliary; /* a support, or of the type "other" */
    triangle_mesh mesh;
    threemf_use *uses;
    size_t use_count;
    double items; /* for the caller: what it comes to with its components; 0 until counted */
} threemf_object;

/* Starts zeroed but for `path`, which it owns. */
typedef struct {
    char *path;
    char *root;              /* the path of the model that a relationship names, or NULL */
    double unit;             /* in metres */
    threemf_object *objects; /* by rising id */
    size_t object_count;
    threemf_object build;
} threemf_part;

bool threemf_part_parse(threemf_part *part, const char *bytes, size_t size, failure *why);
void threemf_part_free(threemf_part *part);
/* NULL if there is none. */
threemf_object *threemf_part_find(const threemf_part *part, int id);

#endif
