/* TIFF stacks: what we make of libtiff's pages, and of their descriptions. */
#include "geometry/tiff.h"
#include "outcome.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    failure why = {0};
    hybem_surface *surface =
        geometry_tiff_read(bytes, size, &(hybem_read_options){.may_guess = true}, &why);
    check_outcome(surface, &why);
    return 0;
}
