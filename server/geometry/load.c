#include "geometry/load.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "geometry/cad.h"
#include "geometry/gltf.h"
#include "geometry/json.h"
#include "geometry/tiff.h"
#include "geometry/zip.h"
#include "hybem/gzip.h"
#include "hybem/image.h"
#include "hybem/stokes.h"

/* Gives a surface, or else a CAD file that is still to be meshed. */
static hybem_status read_plain(const void *bytes, size_t size, const hybem_read_options *options,
                               hybem_surface **surface, hybem_cad *cad, hybem_error *err)
{
    if (hybem_image_is_recognised(bytes, size)) /* an MRC file may begin as any other */
        return hybem_surface_read_with(bytes, size, options, surface, err);
    if (geometry_gltf_detect(bytes, size))
        return geometry_gltf_read(bytes, size, surface, err);
    if (geometry_json_detect(bytes, size))
        return geometry_json_read(bytes, size, surface, err);
    const hybem_status status = hybem_surface_cad_kind(bytes, size, cad, err);
    if (status != HYBEM_OK || cad->kind != HYBEM_CAD_NONE)
        return status;
    return hybem_surface_read_with(bytes, size, options, surface, err);
}

/* Gzip may be outside a zip file and inside it, and a client may gzip a gzipped file to send it.
 * False if there is nothing left to read: on failure, or if a 3MF file gave its *surface. */
static bool unpack(const void **bytes, size_t *size, void **owned, hybem_surface **surface,
                   failure *why)
{
    enum { MOST_LAYERS = 3 };
    for (int layer = 0; layer < MOST_LAYERS; layer++) {
        void *content = NULL;
        hybem_error err = {0};
        if (geometry_zip_detect(*bytes, *size)) {
            if (!(*bytes = content = geometry_unzip(*bytes, *size, size, surface, why)))
                return false;
        } else if (hybem_gunzip(bytes, size, &content, &err) != HYBEM_OK) {
            failure_from_core(why, &err);
            return false;
        }
        if (!content)
            break;
        free(*owned);
        *owned = content;
    }
    return true;
}

hybem_surface *geometry_load(const void *bytes, size_t size, const hybem_read_options *options,
                             hybem_demands demands, hybem_surface_info *info, failure *why)
{
    hybem_surface *surface = NULL;
    hybem_cad cad = {0};
    const double loosest = 1e-2; /* a coarser mesh would save no time */
    const double tolerance =
        options->tolerance > 0 ? fmin(options->tolerance, loosest) : HYBEM_DEFAULT_TOLERANCE;
    hybem_error err = {0};
    void *inflated = NULL;
    const bool unpacked = unpack(&bytes, &size, &inflated, &surface, why);
    if (unpacked && geometry_tiff_detect(bytes, size))
        surface = geometry_tiff_read(bytes, size, options, why);
    else if (unpacked && read_plain(bytes, size, options, &surface, &cad, &err) != HYBEM_OK)
        failure_from_core(why, &err);
    else if (unpacked && !surface)
        surface = cad_mesh(&cad, (cad_accuracy){CAD_SHARE_OF_TOLERANCE * tolerance, demands}, why);
    free(inflated);
    free(cad.text);
    if (!surface)
        return NULL;
    if (cad.kind != HYBEM_CAD_NONE)
        hybem_surface_set_unit(surface, 1e-3 * cad.unit);
    *info = *hybem_surface_describe(surface);
    if (cad.kind != HYBEM_CAD_NONE)
        snprintf(info->format, sizeof info->format, cad.kind == HYBEM_CAD_STEP ? "step" : "iges");
    if (hybem_read_options_check(options, info, &err) == HYBEM_OK)
        return surface;
    failure_from_core(why, &err);
    hybem_surface_destroy(surface);
    return NULL;
}
