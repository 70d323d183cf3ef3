/* Uploaded meshes. Each is described by its report, with `name`, `bytes` and `created` added. */
#ifndef SERVER_STORE_MESHES_H
#define SERVER_STORE_MESHES_H

#include "store/store.h"

/* Moves the file at `upload` into the store, unless a mesh with the report's id is there. A name
 * replaces the earlier one; NULL keeps that. */
bool store_mesh_add(store *db, const actor *who, const char *upload, const char *name,
                    int64_t bytes, const json_t *report, bool *added, problem *why);
/* NULL with status 404 if there is none. */
json_t *store_mesh_get(store *db, const char *id, problem *why);
json_t *store_mesh_list(store *db, store_page *page, problem *why);
/* Status 403 unless the actor uploaded it or is an admin, and 409 while an unfinished job needs it.
 * If others uploaded it too, an uploader gives up only their own claim, and the mesh stays. */
bool store_mesh_delete(store *db, const actor *who, const char *id, problem *why);
const char *store_mesh_path(const store *db, char path[PATH_MAX], const char *id);

#endif
