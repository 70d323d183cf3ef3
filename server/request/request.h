/* A typed request, and its content hash. kinds/job.h makes one from JSON. */
#ifndef SERVER_REQUEST_REQUEST_H
#define SERVER_REQUEST_REQUEST_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

#include "base/failure.h"
#include "base/hash.h"
#include "hybem/experiment.h"
#include "hybem/solution.h"
#include "request/field/field.h"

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

typedef struct {
    hybem_geometry core;
    bool has_level;
    field_points spheres;
    char *mesh, *file;          /* at most one of these three, and only if there is no shape */
    hybem_read_options options; /* with the job's tolerance */
    bool has_hydration, has_spacing;
    /* What source_resolve found; core points at these, or at those of an earlier body. */
    hybem_surface *surface;
    char *cad; /* the bytes of a CAD file, which may have to be meshed again */
    size_t cad_size;
    bool first_of_mesh; /* no earlier body has the same upload, with any options */
    json_t *groups;     /* their names; NULL for a shape */
    hybem_surface_info info;
    char content[HASH_TEXT_SIZE]; /* the hash of the file, or empty without one */
} request_geometry;

typedef struct {
    field_formula where, given[3];
    char *group;
    bool has_where;
    bool neumann; /* `given` is a traction or a flux */
} request_region;

typedef struct {
    hybem_boundary core; /* boundary_resolve adds the members below to it */
    field_formula velocity[3], slip[3], traction[3], value, flux;
    bool has_slip;
    field_list regions; /* of request_region */
    hybem_region *core_regions;
} request_boundary;

typedef struct {
    request_geometry geometry;
    request_boundary boundary;
    bool has_boundary, container;
} request_body;

struct request {
    const struct job_kind *kind;
    const struct physics *physics;
    const field *fields; /* that it was read with */
    char *kind_name, *label, *physics_name;
    field_list bodies; /* of request_body */
    request_body body; /* the top level's, if there is no list */
    hybem_wall wall;
    hybem_ambient ambient;
    hybem_scheme scheme;
    double viscosity;
    double tolerance; /* 0: the mesh is used as given */
    hybem_solver solver;
    field_points probes;
    hybem_flow_grid grid;
    int node; /* a quadrature job's chosen point is this one, or the one nearest to `point` */
    double point[3];
    bool has_physics, has_geometry, has_probes, has_grid, has_node, has_point, has_wall,
        has_ambient;
    hybem_rule_trial rule;
    hybem_kernel_trial kernel;
    /* Derived from the above. */
    hybem_physics_name core_physics;
    bool resistance, capacitance; /* that matrix is wanted, and no boundary is given */
    hybem_problem_body *core_bodies;
    int *sources,
        source_count; /* the first body with each mesh or file, and each set of options for it */
    double memory;
    char key[HASH_TEXT_SIZE];
};

/* Reads the fields, and checks each by itself. NULL if one is refused. */
request *request_create(const field *fields, const json_t *document, failure *why);
/* Accepts NULL. */
void request_destroy(request *req);

/* With its defaults filled in. Parsing this gives the same request. */
json_t *request_to_json(const request *req);
/* Comes last, once the defaults and the meshes are known. */
bool request_compute_key(request *req, failure *why);
/* Covers the typed request, its meshes and the numerics version, but not the label. */
void request_key(const request *req, char key[HASH_TEXT_SIZE]);
const char *request_kind(const request *req);
/* Empty if there is none. */
const char *request_label(const request *req);
/* 0 if the kind has no geometry. */
int request_body_count(const request *req);
/* The list, or else the one body of the top level. */
request_body *request_bodies(const request *req);
/* Borrows the request's bodies and probes. */
hybem_problem request_problem(const request *req);
/* The ids of the uploaded meshes that it needs, each once; NULL past the last. */
const char *request_mesh(const request *req, int index);
/* The peak memory expected, in bytes. */
double request_memory(const request *req);
/* Of the first mesh; all 0 if the kind has none. */
hybem_mesh_size request_size(const request *req);

#endif
