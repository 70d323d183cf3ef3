/* Any bytes give a surface with a usable description, or a refusal that blames the file. */
#ifndef TESTS_FUZZ_SURFACE_H
#define TESTS_FUZZ_SURFACE_H

#include <math.h>
#include <string.h>

#include "fuzz.h"
#include "hybem/geometry.h"

static inline void check_surface(const hybem_surface *surface)
{
    const hybem_surface_info *info = hybem_surface_describe(surface);
    REQUIRE(info->format[0]);
    REQUIRE(info->components >= 1 && info->patches >= info->components);
    REQUIRE(info->elements >= info->patches);
    REQUIRE(isfinite(info->area) && info->area > 0);
    REQUIRE(info->closed ? isfinite(info->volume) && info->volume > 0 : isnan(info->volume));
    REQUIRE(info->closed || info->defect[0]);
    for (int k = 0; hybem_surface_repair(surface, k); k++)
        REQUIRE(strlen(hybem_surface_repair(surface, k)) > 0);
}

static inline void check_reader(hybem_status (*read)(const void *, size_t, hybem_surface **,
                                                     hybem_error *),
                                const uint8_t *bytes, size_t size)
{
    hybem_surface *surface = NULL;
    hybem_error err = {0};
    const hybem_status status = read(bytes, size, &surface, &err);
    if (status == HYBEM_OK) {
        check_surface(surface);
    } else {
        REQUIRE(status == HYBEM_ERR_FORMAT || status == HYBEM_ERR_GEOMETRY ||
                status == HYBEM_ERR_UNSUPPORTED);
        REQUIRE(!surface && err.status == status && err.message[0]);
    }
    hybem_surface_destroy(surface);
}

#endif
