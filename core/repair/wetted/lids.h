/* Flat faces that close a hole. */
#ifndef HYBEM_REPAIR_WETTED_LIDS_H
#define HYBEM_REPAIR_WETTED_LIDS_H

#include "nurbs/facets.h"

/* Replaces each fan of `lids` whose rim is a simple loop by the triangles of least area on that
 * loop, which unlike a fan stay inside a hole that is not star-shaped.
 * The triangles of a fan share their nodes, and its hub is their corner 2. False when out of
 * memory.
 */
bool hybem_lids_tighten(hybem_facets *lids);

#endif
