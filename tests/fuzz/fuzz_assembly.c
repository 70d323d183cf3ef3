/* The formats that place meshes by transforms. A zip file's checksums would stop nearly every
 * mutation, so the bytes stand for each part of a 3MF package. */
#include <stdlib.h>

#include "geometry/gltf.h"
#include "geometry/threemf.h"
#include "outcome.h"

typedef struct {
    const uint8_t *bytes;
    size_t size;
} input;

static bool fetch(void *package, const char *path, char **content, size_t *size, failure *why)
{
    (void)path, (void)why;
    const input *given = package;
    *size = given->size;
    *content = malloc(given->size + 1);
    REQUIRE(*content);
    memcpy(*content, given->bytes, given->size);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (geometry_gltf_detect(bytes, size)) {
        check_reader(geometry_gltf_read, bytes, size);
        return 0;
    }
    failure why = {0};
    hybem_surface *surface = geometry_threemf_read(fetch, &(input){bytes, size}, &why);
    check_outcome(surface, &why);
    return 0;
}
