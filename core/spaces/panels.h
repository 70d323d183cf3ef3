/* A surface as panels: pieces of its elements, each with its own size and degrees. The field may
 * jump between panels, so any of them can be refined alone, and seams need not match. */
#ifndef HYBEM_SPACES_PANELS_H
#define HYBEM_SPACES_PANELS_H

#include "spaces/discretisation.h"
#include "spaces/strips.h"

enum { HYBEM_MOST_PARTS = 6 };
/* Stands in place of a region's number where the body's own condition holds. */
enum { HYBEM_NO_REGION = -1 };

/* One direction of a panel, cut at shares of its length. cuts[0] is 0 and cuts[count] is 1. */
typedef struct {
    int count;
    double cuts[HYBEM_MOST_PARTS + 1];
    int degree[HYBEM_MOST_PARTS];
} hybem_division;

static inline hybem_division hybem_undivided(int degree)
{
    return (hybem_division){1, {0, 1}, {degree}};
}

static inline hybem_division hybem_halved(int degree, double share)
{
    return (hybem_division){2, {0, share, 1}, {degree, degree}};
}

typedef struct {
    hybem_patches pieces; /* one Bezier patch each */
    hybem_ints origins;   /* the patch of the surface that each is part of */
    hybem_ints degrees[2];
    hybem_ints regions; /* the one that each lies in */
} hybem_panels;

/* Appends a body's elements at its level, as panels of one degree. For `flatness` see remesh.h. */
hybem_status hybem_panels_add(hybem_panels *panels, const hybem_scene *scene, int body,
                              double flatness, int degree, hybem_error *err);
/* Appends a strip of panel k of `old` (see strips.h), or with NULL all of it. */
hybem_status hybem_panels_add_strip(hybem_panels *panels, const hybem_panels *old, int k,
                                    const hybem_panel_strip *strip, double accuracy, int region,
                                    hybem_error *err);
/* Grades the panels (creases.h) toward the convex edges, and toward neighbours of another kind.
 * That raises some degrees. `mesh` is that of the panels, and `kinds` is by panel. */
hybem_status hybem_panels_grade(hybem_panels *panels, const hybem_scene *scene,
                                const hybem_mesh *mesh, const bool *kinds, hybem_error *err);
/* Panel k is divided by divisions[2 k] along xi, and by divisions[2 k + 1] along eta. */
hybem_status hybem_panels_refine(hybem_panels *panels, const hybem_division *divisions,
                                 hybem_error *err);
void hybem_panels_free(hybem_panels *panels);

/* Panel k becomes element k. Its nodes collocate at its Gauss points, and hold the field there. */
hybem_status hybem_discretisation_init_panels(hybem_discretisation *discretisation,
                                              const hybem_scene *scene, const hybem_panels *panels,
                                              hybem_error *err);

/* The same nodes as plain panels (space.h). It borrows all but its scales, which the caller frees.
 */
hybem_status hybem_space_init_plain(hybem_space *plain, const hybem_space *panels,
                                    hybem_error *err);

#endif
