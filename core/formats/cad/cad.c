#include "hybem/cad.h"

#include "formats/cad/step.h"
#include "formats/splines/iges.h"

hybem_status hybem_surface_cad_kind(const void *bytes, size_t size, hybem_cad *cad,
                                    hybem_error *err)
{
    *cad = (hybem_cad){0};
    hybem_text text = {0};
    hybem_status status = hybem_text_init(&text, bytes, size, err);
    if (status == HYBEM_OK && hybem_step_detect(&text))
        status = hybem_step_check(&text, cad, err);
    else if (status == HYBEM_OK && hybem_iges_detect(&text))
        status = hybem_iges_check(&text, cad, err);
    hybem_text_free(&text);
    return status;
}
