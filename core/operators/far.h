/* The far sum: one fixed rule on every element, every source against every target. */
#ifndef HYBEM_OPERATORS_FAR_H
#define HYBEM_OPERATORS_FAR_H

#include "fmm/fmm.h"
#include "operators/integrate.h"
#include "schemes/planner.h"

/* A scheme with the points of its far rules. It serves any kernel. */
typedef struct {
    hybem_planner planner;
    size_t *first;   /* each element's first source, and at the end their count */
    int most_points; /* on one element */
    hybem_source *sources;
    double *weights; /* the area of each times m, for the shape functions */
    /* May be set later. Sums are then fast, to that tolerance: where it pays, or `always`. */
    struct {
        double tolerance;
        bool always;
    } fast;
} hybem_far;

/* The arguments are those of hybem_planner_init. */
hybem_status hybem_far_init(hybem_far *far, const hybem_space *space, const hybem_scheme *scheme,
                            hybem_integrand integrand, hybem_stage stage, hybem_error *err);
void hybem_far_free(hybem_far *far);
size_t hybem_far_count(const hybem_far *far);
/* The point from which a kernel takes r: the target, or its mirror point. */
static inline vec3 hybem_far_point(const hybem_far *far, const hybem_kernel *kernel,
                                   const hybem_target *target)
{
    const hybem_plane *wall = &far->planner.space->mesh->wall;
    return kernel->is_image
               ? v3_step(target->x, -2 * hybem_plane_height(wall, target->x), wall->normal)
               : target->x;
}

/* Sets a block's sources and shapes to an element's far rule. */
void hybem_far_block_on(hybem_far_block *block, const hybem_far *far, int element);

/* `width` numbers for each shape function of an element: the fields' components, then zeros. */
void hybem_field_coefficients(const hybem_space *space, int element, const double *fields,
                              int components, int width, double *coefficients);
/* `width` numbers for each source: the function times the area. They are measured from `origin`. */
void hybem_function_strengths(const hybem_function *function, int element, vec3 origin,
                              const hybem_source *sources, int count, int width, double *strengths);

/* More right-hand sides than this go in turns. The vector kernels take six in a pass. */
enum { HYBEM_RHS_AT_ONCE = 12 };

/* `rhs_count` densities: a function, or else fields on the space, one after the other. */
typedef struct {
    int rhs_count;
    const hybem_function *function;
    const double *fields;
    /* Inexact-Krylov relaxation: a fast sum may add errors of this many times its tolerance. */
    double relaxation;
} hybem_density;

/* out[(rhs * rows + i) * count + t] = the far sum at target t. */
hybem_status hybem_far_sum(const hybem_far *far, const hybem_kernel *kernel, hybem_density density,
                           const hybem_target *targets, int count, double *out, hybem_stage stage,
                           hybem_error *err);

/* Plans a fast sum at these targets, to the far rules' tolerance. */
hybem_status hybem_far_plan(const hybem_far *far, const hybem_kernel *kernel,
                            const hybem_target *targets, int count, hybem_fmm *plan,
                            hybem_error *err);
/* As hybem_far_sum, by such a plan. */
hybem_status hybem_far_sum_fast(const hybem_far *far, const hybem_fmm *plan, hybem_density density,
                                double *out, hybem_stage stage, hybem_error *err);
/* Whether a sum at this many targets should be a fast one. */
bool hybem_far_wants_fast(const hybem_far *far, const hybem_kernel *kernel, int count);

#endif
