/* The wetted pieces of an arrangement, as the faces of a mesh. */
#ifndef HYBEM_REPAIR_WETTED_SKIN_H
#define HYBEM_REPAIR_WETTED_SKIN_H

#include "repair/wetted/arrangement.h"

typedef struct {
    /* First the `solid_faces` that are wet on one side, to which their normals point, and then
     * those of sheets. A face that is wet all over in one way stays whole. */
    hybem_facets facets;
    int solid_faces;
    int dropped, trimmed; /* faces of the file that are gone, and that have lost a part */
    bool changed;         /* the faces are not the file's, as the file has them */
    bool crossed;         /* some faces that are left crossed or overlapped others */
    double solid_area, sheet_area, volume;
    vec3 solid_centroid, area_centroid;
    double misclosure; /* |sum of the solid faces' area vectors|, which should be 0 */
} hybem_skin;

/* The arrangement is flooded, and gives up its labels. False when out of memory. */
bool hybem_skin_init(hybem_skin *skin, hybem_arrangement *arrangement);

#endif
