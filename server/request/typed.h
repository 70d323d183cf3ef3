/* What a request holds, for the code that reads or runs it. */
#ifndef SERVER_REQUEST_TYPED_H
#define SERVER_REQUEST_TYPED_H

#include "hybem/experiment.h"
#include "hybem/stokes.h"
#include "request/field.h"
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
    /* What source_resolve found; core points at these. */
    hybem_surface *surface;
    hybem_surface_info info;
    char content[HASH_TEXT_SIZE]; /* the hash of the file, or empty for a shape */
} request_geometry;

struct request {
    job_kind kind;
    char *label;
    request_geometry geometry;
    hybem_scheme scheme;
    hybem_boundary boundary;
    double viscosity;
    double tolerance; /* 0: the mesh is used as given */
    hybem_solver solver;
    field_points probes;
    hybem_flow_grid grid;
    int node; /* a quadrature job's chosen point is this one, or the one nearest to `point` */
    double point[3];
    bool has_probes, has_grid, has_node, has_point;
    hybem_rule_trial rule;
    hybem_kernel_trial kernel;
    /* Derived from the above. */
    double memory;
    char key[HASH_TEXT_SIZE];
};

extern const field request_fields[];
extern const field_choice request_kinds[], request_methods[], request_operators[];

bool request_has_geometry(const request *req);
/* Fills in the deferred defaults of a request that has just been read. */
void request_settle(request *req);
/* Borrows the request's surface and probes. */
hybem_problem request_problem(const request *req);

#endif
