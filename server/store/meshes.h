/* Uploaded meshes. Each is described by its report, with `name`, `bytes`, `created` and its owners
 * added, and with `lost` if its file is missing or has another size.
 *
 * Each uploader sees the name that they gave. All others see the last one given while the mesh had
 * a single owner. */
#ifndef SERVER_STORE_MESHES_H
#define SERVER_STORE_MESHES_H

#include <stdio.h>

#include "store/database/store.h"

/* Moves the file at `upload` into the store. It replaces a stored copy, which may be damaged. A
 * name replaces the actor's earlier one; NULL keeps that. */
bool store_mesh_add(store *db, const actor *who, const char *upload, const char *name,
                    const json_t *report, bool *added, failure *why);
/* As this user sees it. NULL with status 404 if there is none. */
json_t *store_mesh_get(store *db, const char *user, const char *id, failure *why);
/* Writes an array. */
bool store_mesh_list(store *db, const char *user, store_page *page, FILE *out, failure *why);
/* Status 403 unless the actor uploaded it or is an admin, and 409 while an unfinished job needs it.
 * If others uploaded it too, an uploader gives up only their own claim, and the mesh stays. */
bool store_mesh_delete(store *db, const actor *who, const char *id, failure *why);
const char *store_mesh_path(const store *db, char path[PATH_MAX], const char *id);

#endif
