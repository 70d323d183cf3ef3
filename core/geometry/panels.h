/* A surface as panels: pieces of its elements, each with its own size and degrees. The field may
 * jump between panels, so any of them can be refined alone, and seams need not match. */
#ifndef HYBEM_GEOMETRY_PANELS_H
#define HYBEM_GEOMETRY_PANELS_H

#include "geometry/body.h"

enum { HYBEM_MOST_PARTS = 6 };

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

typedef struct {
    hybem_patches pieces; /* one Bezier patch each */
    hybem_ints origins;   /* the patch of the surface that each is part of */
    hybem_ints degrees[2];
} hybem_panels;

/* Each element of the surface cut into parts x parts panels of one degree. For `flatness` see
 * tidy.h. */
hybem_status hybem_panels_init(hybem_panels *panels, const hybem_placed *placed, double flatness,
                               int parts, int degree, hybem_error *err);
/* Squeezes the panels toward the convex edges (creases.h), which takes some more degrees. */
hybem_status hybem_panels_squeeze(hybem_panels *panels, const hybem_placed *placed, bool may_raise,
                                  hybem_error *err);
/* Panel k is divided by divisions[2 k] along xi, and by divisions[2 k + 1] along eta. */
hybem_status hybem_panels_refine(hybem_panels *panels, const hybem_division *divisions,
                                 hybem_error *err);
void hybem_panels_free(hybem_panels *panels);

/* Panel k becomes element k. Its nodes collocate at its Gauss points, and hold the field there. */
hybem_status hybem_body_init_panels(hybem_body *body, const hybem_placed *placed,
                                    const hybem_panels *panels, hybem_error *err);

#endif
