/* 3MF: the items of the root model's build, with their components, in any part of the package. */
#ifndef SERVER_GEOMETRY_THREEMF_H
#define SERVER_GEOMETRY_THREEMF_H

#include "base/failure.h"
#include "hybem/geometry.h"

#define THREEMF_RELATIONSHIPS "_rels/.rels"

/* Gives the content of a part, to be freed. It is NULL if the package has no such part. */
typedef bool threemf_fetch(void *package, const char *path, char **content, size_t *size,
                           failure *why);

/* NULL on failure. */
hybem_surface *geometry_threemf_read(threemf_fetch *fetch, void *package, failure *why);

#endif
