#include "geometry/tiff.h"

#include <string.h>

#include "geometry/tiff_description.h"
#include "geometry/tiff_pages.h"

/* More channels than this are slices that were saved without naming their axis. */
enum { MOST_COLOURS = 4 };

/* Classic TIFF and BigTIFF, in either byte order. */
bool geometry_tiff_detect(const void *bytes, size_t size)
{
    return size >= 4 && (memcmp(bytes, "II*\0", 4) == 0 || memcmp(bytes, "MM\0*", 4) == 0 ||
                         memcmp(bytes, "II+\0", 4) == 0 || memcmp(bytes, "MM\0+", 4) == 0);
}

static bool check_stack(const tiff_description *stack, int pages, failure *why)
{
    const double *counts = stack->counts;
    if (stack->unreadable)
        return failure_set(why, 422, "",
                           "The TIFF file's OME metadata are damaged or in another file; save the "
                           "stack again as one file.");
    if ((counts[0] > 1) + (counts[1] > 1) + (counts[2] > 1) > 1 ||
        (counts[1] > 1 && counts[1] <= MOST_COLOURS))
        return failure_set(why, 422, "",
                           "The TIFF file has several channels or time points; save the stack of "
                           "one channel at one time point.");
    return stack->pages == 0 || stack->pages == pages ||
           failure_set(why, 422, "",
                       "The TIFF file has %d pages where its description lists %g; save one whole "
                       "stack in one file.",
                       pages, stack->pages);
}

/* All lengths take the unit of x. An axis without a spacing takes that of x too. */
static void place_voxels(const tiff_description *stack, hybem_image *image)
{
    if (stack->spacing[0] == 0)
        return;
    image->unit = stack->units[0];
    for (int d = 0; d < 3; d++) {
        const double factor =
            image->unit > 0 && stack->units[d] > 0 ? stack->units[d] / image->unit : 1;
        image->steps[d][d] =
            stack->spacing[d] == 0 ? stack->spacing[0] : factor * stack->spacing[d];
        image->origin[d] = -stack->origin[d] * image->steps[d][d];
    }
}

static hybem_status list_repairs(const tiff_description *stack, const hybem_read_options *options,
                                 hybem_surface *surface, hybem_error *err)
{
    hybem_status status = HYBEM_OK;
    if (stack->counts[1] > 1 || stack->counts[2] > 1)
        status =
            hybem_surface_add_repair(surface,
                                     stack->counts[1] > 1 ? "took the file's channels as slices"
                                                          : "took the file's time points as slices",
                                     err);
    if (status == HYBEM_OK && stack->spacing[0] > 0 && stack->spacing[2] == 0 &&
        options->spacing[0] == 0)
        status = hybem_surface_add_repair(
            surface, "took the spacing along x for z too, where the file gives none", err);
    return status;
}

static hybem_surface *make_surface(tiff_pages *pages, const hybem_read_options *options,
                                   failure *why)
{
    const tiff_description stack =
        tiff_describe(pages->description ? pages->description : "", pages->resolution);
    if (!check_stack(&stack, pages->image.size[2], why))
        return NULL;
    place_voxels(&stack, &pages->image);
    hybem_surface *surface = NULL;
    hybem_error err = {0};
    if (hybem_image_surface(&pages->image, "tiff", options, &surface, &err) == HYBEM_OK &&
        list_repairs(&stack, options, surface, &err) == HYBEM_OK)
        return surface;
    failure_from_core(why, &err);
    hybem_surface_destroy(surface);
    return NULL;
}

hybem_surface *geometry_tiff_read(const void *bytes, size_t size, const hybem_read_options *options,
                                  failure *why)
{
    tiff_pages pages = {0};
    hybem_surface *surface =
        tiff_pages_read(&pages, bytes, size, why) ? make_surface(&pages, options, why) : NULL;
    tiff_pages_free(&pages);
    return surface;
}
