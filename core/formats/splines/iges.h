/* IGES files of untrimmed NURBS surfaces (entity 128). Points are stored plain, u fastest. */
#ifndef HYBEM_FORMATS_SPLINES_IGES_H
#define HYBEM_FORMATS_SPLINES_IGES_H

#include "formats/splines/iges_file.h"
#include "hybem/cad.h"
#include "mesh/surface.h"

/* Trimmed or analytic surfaces: HYBEM_ERR_UNSUPPORTED. */
hybem_status hybem_iges_read(hybem_text *text, hybem_patches *patches, hybem_error *err);
/* Fills `cad` for just those files. */
hybem_status hybem_iges_check(hybem_text *text, hybem_cad *cad, hybem_error *err);

#endif
