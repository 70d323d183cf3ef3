/* STEP (ISO 10303-21): only its syntax and its unit. A mesher reads the shape. */
#ifndef HYBEM_FORMATS_CAD_STEP_H
#define HYBEM_FORMATS_CAD_STEP_H

#include "formats/text.h"
#include "hybem/cad.h"

bool hybem_step_detect(hybem_text *text);
hybem_status hybem_step_check(hybem_text *text, hybem_cad *cad, hybem_error *err);

#endif
