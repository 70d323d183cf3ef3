/* The program Gmsh as a mesher of CAD files, in a limited process and a folder of its own. */
#ifndef SERVER_GEOMETRY_GMSH_H
#define SERVER_GEOMETRY_GMSH_H

#include <limits.h>
#include <sys/types.h>

#include "base/failure.h"
#include "geometry/zones.h"
#include "hybem/cad.h"
#include "hybem/geometry.h"

enum { GMSH_MOST_TIPS = 256 };
enum { GMSH_SECONDS = 90 }; /* for all the meshings of one file */

typedef struct {
    const hybem_cad *cad;
    char folder[PATH_MAX];
    double deadline;
    int intricate_order; /* the highest for a model of many faces, whose elements are small anyway
                          */
    bool own_projection; /* Gmsh projects the nodes, as OpenCASCADE proved too slow */
    bool unite;          /* the solids, if there are several */
    int solids[2];       /* of the last mesh, before and after uniting */
    double extent;       /* of the model in mm, after the first mesh */
    double gap;          /* the widest that sewing closes, over the extent; 0 for Gmsh's default */
    double tips[3 * GMSH_MOST_TIPS]; /* the poles of its faces, in the file's unit */
    int tip_count;
    pid_t cleaner; /* removes the folder once `cleaner_pipe` closes, however this process ends */
    int cleaner_pipe;
    zone_list zones; /* of all later meshes */
} gmsh_session;

typedef struct {
    int per_circle; /* elements; all other sizes shrink with it */
    int order;
    bool quadrilaterals;     /* where two triangles make a good one */
    bool sew;                /* join faces that the file leaves apart */
    const hybem_fold *folds; /* of earlier meshes; the elements are smaller about each */
    int fold_count;
} gmsh_recipe;

/* Close the session even if this fails. */
bool gmsh_open(gmsh_session *session, const hybem_cad *cad, failure *why);
void gmsh_close(gmsh_session *session);
/* An MSH file in the CAD file's own unit, with a physical group for each face; to be freed. */
char *gmsh_mesh(gmsh_session *session, gmsh_recipe recipe, size_t *size, failure *why);

#endif
