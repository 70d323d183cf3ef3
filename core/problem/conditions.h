/* What is given on the surfaces, in the mesh's coordinates. A given u is split into the body's
 * motion m, whose double layer is known, and the rest w, which is the density of the double layer:
 * the dipoles. */
#ifndef HYBEM_PROBLEM_CONDITIONS_H
#define HYBEM_PROBLEM_CONDITIONS_H

#include "problem/model.h"
#include "spaces/panels.h"

typedef struct {
    int *groups; /* by region: its group, or -1 */
    const hybem_labels *labels;
} hybem_body_groups;

typedef struct {
    const hybem_model *model;
    hybem_body_groups *bodies;
    hybem_linear_field ambient;
    vec3 source; /* its position */
    /* In an incompressible medium in a container, a flux along n changes u nowhere, but its
     * discretisation error would. So datum times n is added to the given fluxes, and taken off
     * again in the results. */
    double datum;
} hybem_conditions;

hybem_status hybem_conditions_init(hybem_conditions *conditions, const hybem_model *model,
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
bool hybem_is_neumann(const hybem_conditions *conditions, int body, int region);
bool hybem_given_has_formula(const hybem_conditions *conditions, int body, int region);
/* Sets the datum: of the values that -coefficient q . n spans where q is given, that nearest 0. */
void hybem_conditions_find_datum(hybem_conditions *conditions, const hybem_mesh *mesh,
                                 const int *regions);
/* q with the datum, or w. */
vec3 hybem_given_at(const hybem_conditions *conditions, const hybem_mesh *mesh, int region,
                    hybem_spot spot);

/* What is greater than this counts as not finite. */
#define HYBEM_GREATEST_GIVEN 1e60

/* Says that what is given is not finite at a point. It names the greatest component there. */
hybem_status hybem_given_refuse(const hybem_conditions *conditions, const hybem_mesh *mesh,
                                int region, hybem_spot spot, hybem_error *err);

#endif
