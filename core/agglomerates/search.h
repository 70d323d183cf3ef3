/* Distances, crossings and insides, on the agglomerates' own polygons. */
#ifndef HYBEM_AGGLOMERATES_SEARCH_H
#define HYBEM_AGGLOMERATES_SEARCH_H

#include "agglomerates/agglomeration.h"

enum { HYBEM_NO_BODY = -1 };

/* The distance to the nearest agglomerate that is not of the body `except`. If there is none within
 * `reach`, gives that, and sets *nearest to -1. */
double hybem_agglomeration_nearest(const hybem_agglomeration *all, vec3 x, int except, double reach,
                                   int *nearest);
/* The agglomerate of another body that a side of one of e's polygons passes through, with the
 * side's middle in *place; or -1. */
int hybem_agglomeration_pierced(const hybem_agglomeration *all, int e, vec3 *place);
/* The body other than `except` that keeps the medium from x: a closed one that holds it, or a
 * container that does not. Otherwise HYBEM_NO_BODY. */
int hybem_agglomeration_holder(const hybem_agglomeration *all, const hybem_body *bodies,
                               int body_count, int except, vec3 x);

#endif
