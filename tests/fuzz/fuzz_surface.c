/* Any bytes give a surface with a usable description, or a refusal that blames the file. */
#include <math.h>
#include <string.h>

#include "fuzz.h"
#include "hybem/geometry.h"

static void check_surface(const hybem_surface *surface)
{
    const hybem_surface_info *info = hybem_surface_describe(surface);
    REQUIRE(info->components >= 1 && info->patches >= info->components);
    REQUIRE(info->elements >= info->patches);
    REQUIRE(isfinite(info->area) && info->area > 0);
    REQUIRE(info->closed ? isfinite(info->volume) && info->volume > 0 : isnan(info->volume));
    REQUIRE(info->closed || info->defect[0]);
    for (int k = 0; hybem_surface_repair(surface, k); k++)
        REQUIRE(strlen(hybem_surface_repair(surface, k)) > 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    hybem_surface *surface = NULL;
    hybem_error err = {0};
    const hybem_status status = hybem_surface_read(bytes, size, &surface, &err);
    if (status == HYBEM_OK) {
        check_surface(surface);
    } else {
        REQUIRE(status == HYBEM_ERR_FORMAT || status == HYBEM_ERR_GEOMETRY);
        REQUIRE(!surface && err.status == status && err.message[0]);
    }
    hybem_surface_destroy(surface);
    return 0;
}
