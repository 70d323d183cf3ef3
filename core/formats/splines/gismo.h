/* G+Smo's XML for tensor-product surfaces and solids. Points are stored plain, u fastest. */
#ifndef HYBEM_FORMATS_SPLINES_GISMO_H
#define HYBEM_FORMATS_SPLINES_GISMO_H

#include "formats/text.h"
#include "mesh/surface.h"

bool hybem_gismo_detect(hybem_text *text);
hybem_status hybem_gismo_read(hybem_text *text, hybem_patches *patches, hybem_error *err);

#endif
