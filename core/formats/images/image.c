/* An image's size and unit. */
#include "hybem/image.h"

#include <string.h>
#include <strings.h>

#include "base/fail.h"
#include "formats/images/samples.h"
#include "hybem/gzip.h"

/* The isosurface takes 42 bytes for each voxel of a slice. */
enum { LARGEST_SLICE = 1 << 25 };

hybem_image hybem_image_default(void)
{
    return (hybem_image){.steps = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, .axes = {0, 1, 2}};
}

hybem_status hybem_image_check_size(const hybem_image *image, size_t *bytes, hybem_error *err)
{
    const int *size = image->size;
    const double slice = (double)size[0] * size[1], total = slice * size[2] * image->sample.bytes;
    if (!hybem_sample_is_valid(image->sample))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the image's type of number is not read; save it with integers of 8 to "
                          "64 bits, or floats of 16 to 64");
    if (size[0] < 2 || size[1] < 2 || size[2] < 2)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the image has %d x %d x %d voxels, so it is no volume; send all its "
                          "slices in one file",
                          size[0], size[1], size[2]);
    if (total > HYBEM_MAX_INFLATED || slice > LARGEST_SLICE)
        return HYBEM_FAIL(
            err, HYBEM_ERR_FORMAT,
            "the image has %d x %d x %d voxels, which is more than %d MiB unpacked or "
            "%d million to a slice; crop it, bin it, or save it with fewer bits",
            size[0], size[1], size[2], HYBEM_MAX_INFLATED >> 20, LARGEST_SLICE / 1000000);
    *bytes = (size_t)total;
    return HYBEM_OK;
}

double hybem_image_unit(const char *name)
{
    /* Unicode has two signs each for micro and for the angstrom; ImageJ writes them escaped. */
    static const struct {
        double metres;
        const char *names[9];
    } UNITS[] = {
        {1, {"m", "meter", "metre"}},
        {1e-2, {"cm", "centimeter", "centimetre"}},
        {1e-3, {"mm", "millimeter", "millimetre"}},
        {1e-6, {"um", "micron", "micrometer", "micrometre", "\u00B5m", "\u03BCm", "\\u00B5m"}},
        {1e-9, {"nm", "nanometer", "nanometre"}},
        {1e-10, {"A", "angstrom", "\u00C5", "\u212B", "\\u00C5", "\\u212B"}},
        {1e-12, {"pm", "picometer", "picometre"}},
        {0.0254, {"in", "inch", "inches"}}};
    const size_t length = strlen(name), stem = length - (length > 3 && name[length - 1] == 's');
    for (size_t u = 0; u < sizeof UNITS / sizeof *UNITS; u++)
        for (const char *const *known = UNITS[u].names; *known; known++)
            if (!strcasecmp(name, *known) ||
                (strlen(*known) == stem && !strncasecmp(name, *known, stem)))
                return UNITS[u].metres;
    return 0;
}
