#include <string.h>

#include "base/fail.h"
#include "formats/geopdes.h"

static hybem_status read_text(hybem_text *text, hybem_patches *patches, hybem_surface **out,
                              hybem_error *err)
{
    if (!hybem_text_next(text))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT, "the file is empty; send its content");
    if (!strchr(text->at, '\n'))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the file is a single line; with curl, use --data-binary @FILE, since -d "
                          "drops the line ends");
    if (!hybem_geopdes_detect(text))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the format was not recognised; send a NURBS surface in the GeoPDEs "
                          "format");
    HYBEM_TRY(hybem_geopdes_read(text, patches, err));
    return hybem_surface_create(patches, "geopdes", out, err);
}

hybem_status hybem_surface_read(const void *bytes, size_t size, hybem_surface **out,
                                hybem_error *err)
{
    *out = NULL;
    hybem_text text = {0};
    hybem_patches patches = {0};
    hybem_status status = hybem_text_init(&text, bytes, size, err);
    if (status == HYBEM_OK)
        status = read_text(&text, &patches, out, err);
    hybem_patches_free(&patches);
    hybem_text_free(&text);
    return status;
}
