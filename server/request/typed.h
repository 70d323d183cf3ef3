/* What a request holds, for the code that reads or runs it. */
#ifndef SERVER_REQUEST_TYPED_H
#define SERVER_REQUEST_TYPED_H

#include "hybem/experiment.h"
#include "hybem/stokes.h"
#include "request/field/field.h"
#include "request/request.h"

typedef enum {
    KIND_SOLVE,
    KIND_RESISTANCE,
    KIND_QUADRATURE,
    KIND_RULE,
    KIND_KERNEL,
    KIND_COUNT
} job_kind;
/* A kind to users, but read by study_parse: no typed request has it. */
enum { KIND_STUDY = KIND_COUNT };

typedef struct {
    hybem_geometry core;
    bool has_level;
    char *mesh, *file; /* at most one, and only if there is no shape */
    double tolerance;  /* the job's, for which a CAD file is meshed */
    /* What source_resolve found; core points at these, or at those of an earlier body. */
    hybem_surface *surface;
    char *cad; /* the bytes of a CAD file, which may have to be meshed again */
    size_t cad_size;
    json_t *groups; /* their names; NULL for a shape */
    hybem_surface_info info;
    char content[HASH_TEXT_SIZE]; /* the hash of the file, or empty for a shape */
} request_geometry;

typedef struct {
    field_formula where, given[3];
    char *group;
    bool has_where, traction;
} request_region;

typedef struct {
    hybem_boundary core; /* boundary_resolve adds the members below to it */
    field_formula velocity[3], slip[3], traction[3];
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
    job_kind kind;
    char *label;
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
    bool has_probes, has_grid, has_node, has_point, has_wall, has_ambient;
    hybem_rule_trial rule;
    hybem_kernel_trial kernel;
    /* Derived from the above. */
    hybem_problem_body *core_bodies;
    int *sources, source_count; /* the first body with each mesh or file */
    double memory;
    char key[HASH_TEXT_SIZE];
};

extern const field request_fields[];
extern const field_choice request_kinds[], request_methods[], request_operators[];

bool request_has_geometry(const request *req);
/* The list, or else the one body of the top level. */
request_body *request_bodies(const request *req);
/* Fills in the deferred defaults of a request that has just been read. */
void request_settle(request *req);
/* Borrows the request's bodies and probes. */
hybem_problem request_problem(const request *req);

#endif
