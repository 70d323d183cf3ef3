/* What the engine knows of a physics: one row of the table in physics/table.c.
 *
 * A physics has a field u with one to three components, and on the surfaces its flux q, taken with
 * the normal n into the medium and divided by the material's coefficient. With r = x - y, the
 * single-layer kernel G and the double-layer kernel D, the field in the medium is
 *
 *   u(y) = background(y) + (int D u - int G q) / kappa
 *
 * Values are held in a vec3 whose spare components are zero. */
#ifndef HYBEM_PROBLEM_PHYSICS_H
#define HYBEM_PROBLEM_PHYSICS_H

#include "hybem/solution.h"
#include "kernels/kernel.h"
#include "mesh/wedges.h"
#include "problem/linear_field.h"

struct hybem_model;
struct hybem_model_body;
struct hybem_outputs;

enum { HYBEM_MAX_MODES = 6, HYBEM_MAX_MOMENTS = 11 };

/* The two fields that are reported at a point of the medium. */
typedef enum { HYBEM_PRIMARY, HYBEM_AUXILIARY } hybem_field_kind;

/* What the engine's messages and pictures call things. */
typedef struct {
    const char *medium;
    const char *fields[2];    /* by hybem_field_kind */
    const char *flux;         /* the given q */
    const char *relative;     /* a given u that adds to the body's modes */
    const char *region_loads; /* the integrals of q over a region */
    const char *modes, *mean; /* a combination of the modes, and that which fits a surface best */
    const char *mode_loads[HYBEM_MAX_MODES];
    const char *source, *source_field; /* a point source, and its member of the boundary */
    const char *matrix;
} hybem_vocabulary;

typedef struct {
    int components;
    /* G and D, and their counterparts for the auxiliary field, by hybem_field_kind. */
    const hybem_kernel *single_layer[2], *double_layer[2];
    double single_layer_signs[2]; /* with which those two stand in the formula above */
    double kappa;
    double sphere_load; /* |int q| on the unit sphere with a constant u of size 1 */
    /* u has no divergence. Then int G n = 0 on each closed surface, so q is fixed only with the
     * equation that the auxiliary field, a scalar, is zero inside that surface. */
    bool incompressible;
    /* Linear fields of (x - middle) / size, with orthogonal coefficients. The first `modes` have no
     * flux, so their double layer is known. The rest are the backgrounds in which a lone body's
     * load matrix is found too. The load on any of them, f, is int q . f. */
    const hybem_linear_field *basis;
    int modes, moments;
    hybem_vocabulary words;

    /* C = -pv int D / kappa, which is I / 2 where the surface is smooth. */
    mat3 (*free_term)(const hybem_cone *cone);
    /* G(r) strength */
    vec3 (*source_field)(vec3 r, vec3 strength);
    /* The auxiliary field over the coefficient on a surface, from q and the gradient of u along it.
     */
    vec3 (*auxiliary)(vec3 flux, vec3 normal, const mat3 *gradient);

    /* These check the physics' own members of the problem, and put them into the model. */
    hybem_status (*read)(const hybem_problem *problem, struct hybem_model *model, hybem_error *err);
    hybem_status (*read_body)(const hybem_boundary *boundary, struct hybem_model *model,
                              struct hybem_model_body *body, hybem_error *err);

    /* The sizes of its records in hybem_results. */
    size_t body_size, region_size, probe_size, whole_size;
    /* Fills in the records of the bodies and regions, or of the load matrix. */
    hybem_status (*report)(hybem_solution *solution, hybem_error *err);
    /* Appends what the tolerance refers to on a body; see adapt/outputs.h. */
    void (*list_outputs)(struct hybem_outputs *outputs, hybem_solution *solution, int body);
    /* Once, on the solution that is returned: the probes' records, true errors and warnings. */
    hybem_status (*conclude)(hybem_solution *solution, hybem_error *err);
    hybem_status (*draw_surface)(const hybem_solution *solution, hybem_picture_files files,
                                 hybem_error *err);
} hybem_physics;

#endif
