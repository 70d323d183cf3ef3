/* JSON to a typed request: checks, defaults and the content hash. */
#ifndef SERVER_REQUEST_REQUEST_H
#define SERVER_REQUEST_REQUEST_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

#include "base/failure.h"
#include "base/hash.h"
#include "hybem/geometry.h"

enum { LARGEST_REQUEST_FILE = 64 << 20 };

typedef struct request request;

typedef enum { MESH_UNKNOWN, MESH_PRESENT, MESH_LOST } mesh_presence;

/* Where a request is going to run. */
typedef struct {
    /* Finds an uploaded mesh by id, and gives the caller the array of its groups. NULL in
     * `hybem run`, which takes `geometry.file` instead. */
    mesh_presence (*find_mesh)(void *user, const char *id, hybem_surface_info *info,
                               json_t **groups);
    void *user;
    double memory_limit; /* bytes for one job */
    int threads;         /* the most that it may get; 0 is as many as this process has */
    /* Without find_mesh, the surfaces themselves are read: in a worker, by id from mesh_folder;
     * in `hybem run`, from the working directory or else from file_folder, if that is set. */
    const char *mesh_folder, *file_folder;
} request_site;

/* Checks everything that can be checked at once. A request that cannot run gives NULL. */
request *request_parse(const json_t *document, const request_site *site, failure *why);
/* decode_json, then request_parse. */
request *request_read(const char *bytes, size_t size, const request_site *site, failure *why);
/* Reads {geometry} alone and finds its surface. The request is good for nothing but its geometry.
 */
request *request_read_geometry(const char *bytes, size_t size, const request_site *site,
                               failure *why);
/* Checks a label by itself. */
bool request_check_label(const json_t *label, failure *why);
/* Refuses anything but an object with this one member, and lends that. */
json_t *request_only_member(const json_t *document, const char *name, const char *example,
                            failure *why);
/* Accepts NULL. */
void request_destroy(request *req);

/* With its defaults filled in. Parsing this gives the same request. */
json_t *request_to_json(const request *req);
/* Covers the typed request, its meshes and the numerics version, but not the label. */
void request_key(const request *req, char key[HASH_TEXT_SIZE]);
const char *request_kind(const request *req);
/* Empty if there is none. */
const char *request_label(const request *req);
/* 0 if the kind has no geometry. */
int request_body_count(const request *req);
/* The ids of the uploaded meshes that it needs, each once; NULL past the last. */
const char *request_mesh(const request *req, int index);
/* The peak memory expected, in bytes. */
double request_memory(const request *req);
/* Of the first mesh; all 0 if the kind has none. */
hybem_mesh_size request_size(const request *req);

#endif
