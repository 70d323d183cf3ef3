/* The core's readers. Each has its seeds in a folder of surface/. */
#include "surface.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    check_reader(hybem_surface_read, bytes, size);
    return 0;
}
