/* A problem in the engine's own terms, which are the same for every physics. */
#ifndef HYBEM_PROBLEM_MODEL_H
#define HYBEM_PROBLEM_MODEL_H

#include "problem/physics.h"

typedef enum {
    HYBEM_DIRICHLET,    /* u = motion + given + formula */
    HYBEM_FREE,         /* the same with an unknown motion, on which `load` acts */
    HYBEM_NEUMANN,      /* coefficient q = given */
    HYBEM_REGIONS_ONLY, /* the regions must cover the surface */
    HYBEM_POINT_SOURCE  /* u is the field of the model's source */
} hybem_condition_kind;

typedef struct {
    const char *group;
    hybem_formula where;
    bool neumann;
    hybem_surface_vector given;
} hybem_model_region;

typedef struct hybem_model_body {
    hybem_geometry geometry;
    bool container;
    hybem_condition_kind kind; /* where no region holds */
    /* Functions of x - center. The motion is a combination of the modes. The load on a mode is the
     * hybem_linear_dot of the two. */
    hybem_linear_field motion, load;
    hybem_surface_vector given;
    hybem_formula formula[3];
    hybem_model_region *regions;
    int region_count;
    bool varies; /* u is more than a motion, or q is given somewhere */
} hybem_model_body;

typedef struct hybem_model {
    const hybem_physics *physics;
    hybem_model_body *bodies;
    int body_count;
    int container; /* or -1 */
    bool listed;   /* the problem lists its bodies, so errors name them */
    bool varies;   /* on any body */
    bool matrix;   /* the load matrix is wanted: the load on each mode when each is driven */
    double coefficient;
    hybem_linear_field ambient; /* in the user's coordinates, like the next three */
    struct {
        vec3 position, strength;
    } source;
    hybem_wall wall;
    const double *probes; /* borrowed until the solve returns */
    int probe_count;
    hybem_scheme scheme;
    hybem_solver solver;
    double tolerance;  /* 0 for the mesh as given */
    bool agglomerated; /* its space is that of agglomerates; see problem/method.h */
} hybem_model;

/* Accepts NULL. */
void hybem_model_destroy(hybem_model *model);

static inline bool hybem_has_formula(const hybem_formula formula[3])
{
    return formula[0].evaluate || formula[1].evaluate || formula[2].evaluate;
}

static inline bool hybem_is_given(const hybem_surface_vector *vector)
{
    return hybem_has_formula(vector->formula) || v3_norm(v3_load(vector->constant)) != 0;
}

static inline bool hybem_model_has_wall(const hybem_model *model)
{
    return v3_norm(v3_load(model->wall.normal)) != 0;
}

static inline bool hybem_model_has_ambient(const hybem_model *model)
{
    return hybem_linear_dot(&model->ambient, &model->ambient) != 0;
}

static inline bool hybem_model_has_source(const hybem_model *model)
{
    return model->bodies->kind == HYBEM_POINT_SOURCE;
}

/* One body, in a medium that has no bounds. */
static inline bool hybem_model_is_lone(const hybem_model *model)
{
    return model->body_count == 1 && model->container < 0 && !hybem_model_has_wall(model);
}

/* The bodies of a load matrix are all but the container. These give their number, and each one. */
static inline int hybem_driven_count(const hybem_model *model)
{
    return model->body_count - (model->container >= 0);
}

static inline int hybem_driven_body(const hybem_model *model, int index)
{
    return index + (model->container >= 0 && index >= model->container);
}

/* Passes on a status. A failure's field and message then name the body, if the bodies are listed.
 */
hybem_status hybem_of_body(const hybem_model *model, int body, hybem_status status,
                           hybem_error *err);
/* Refuses a vector whose square could overflow or underflow. */
hybem_status hybem_check_vector(const char *field, const double vector[3], hybem_error *err);

#endif
