/* GeoPDEs text, for NURBS surfaces and solids. Points are stored times their weights, u fastest. */
#ifndef HYBEM_FORMATS_SPLINES_GEOPDES_H
#define HYBEM_FORMATS_SPLINES_GEOPDES_H

#include "formats/text.h"
#include "mesh/surface.h"

bool hybem_geopdes_detect(hybem_text *text);
hybem_status hybem_geopdes_read(hybem_text *text, hybem_patches *patches, hybem_error *err);

#endif
