/* The core's readers. Each has its seeds in a folder of surface/. */
#include "surface.h"

static hybem_status read_guessing(const void *bytes, size_t size, hybem_surface **out,
                                  hybem_error *err)
{
    return hybem_surface_read_with(bytes, size, &(hybem_read_options){.may_guess = true}, out, err);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    check_reader(read_guessing, bytes, size);
    return 0;
}
