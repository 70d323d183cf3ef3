/* What is given on the surfaces, in the mesh's coordinates. A surface velocity is taken as a rigid
 * motion, whose double layer is known, plus a slip. Tractions are divided by the viscosity. */
#ifndef HYBEM_PHYSICS_STOKES_CONDITIONS_H
#define HYBEM_PHYSICS_STOKES_CONDITIONS_H

#include "physics/stokes/exact.h"
#include "physics/stokes/problem.h"
#include "spaces/panels.h"

/* A flow whose velocity is linear in x. */
typedef struct {
    vec3 velocity;
    mat3 gradient;
} hybem_stream;

static inline vec3 hybem_stream_at(const hybem_stream *stream, vec3 x)
{
    return v3_add(stream->velocity, m3_apply(&stream->gradient, x));
}

typedef struct {
    hybem_boundary given;
    bool varies;
    int *groups;                /* by region: its group, or -1 */
    const hybem_labels *labels; /* of its surface */
} hybem_body_conditions;

typedef struct {
    hybem_body_conditions *bodies;
    int count;
    int container; /* or -1 */
    bool listed, varies;
    double viscosity;
    /* A uniform pressure moves nothing in a container, but its discretisation error would. So this
     * much is taken off the given tractions, and put back in the pressures and the pictures. */
    double datum;
    hybem_stream ambient;
    hybem_motion point_force; /* if it is not `rigid` */
} hybem_conditions;

hybem_status hybem_conditions_init(hybem_conditions *conditions, const hybem_problem *problem,
                                   const hybem_scene *scene, hybem_error *err);
void hybem_conditions_free(hybem_conditions *conditions);

/* A point of the surface. */
typedef struct {
    int element;
    vec3 x, normal;
} hybem_spot;

hybem_spot hybem_spot_at(const hybem_mesh *mesh, int element, const double at[2]);

/* Says what is wrong at a point, and where that is. */
hybem_status hybem_refuse_at(const hybem_conditions *conditions, const hybem_mesh *mesh,
                             hybem_spot spot, const char *field, const char *fault,
                             const char *advice, hybem_error *err);
hybem_status hybem_refuse_empty(const hybem_conditions *conditions, int body, int region,
                                hybem_error *err);

/* By its own group and formula, whatever the others say. False for one that takes the rest. */
bool hybem_region_holds(const hybem_conditions *conditions, const hybem_mesh *mesh, int region,
                        hybem_spot spot);
/* The region at a point, or HYBEM_NO_REGION. Refuses a point with two conditions or none. */
hybem_status hybem_region_of(const hybem_conditions *conditions, const hybem_mesh *mesh,
                             hybem_spot spot, int *region, hybem_error *err);
/* The same for a point that is first moved a little off any line of symmetry. */
hybem_status hybem_region_at(const hybem_conditions *conditions, const hybem_mesh *mesh,
                             int element, const double at[2], int *region, hybem_error *err);
bool hybem_gives_traction(const hybem_conditions *conditions, int body, int region);
bool hybem_given_has_formula(const hybem_conditions *conditions, int body, int region);
/* Sets the datum: of the pressures that the given tractions span, that nearest 0. */
void hybem_conditions_find_datum(hybem_conditions *conditions, const hybem_mesh *mesh,
                                 const int *regions);
/* The traction, less the datum's, or the slip. */
vec3 hybem_given_at(const hybem_conditions *conditions, const hybem_mesh *mesh, int region,
                    hybem_spot spot);

/* What is greater than this counts as not finite. */
#define HYBEM_GREATEST_GIVEN 1e60

/* Says that what is given is not finite at a point. It names the greatest component there. */
hybem_status hybem_given_refuse(const hybem_conditions *conditions, const hybem_mesh *mesh,
                                int region, hybem_spot spot, hybem_error *err);

#endif
