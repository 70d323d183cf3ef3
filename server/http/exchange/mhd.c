#include "http/exchange/mhd.h"

#include "base/library.h"
#include "base/version.h"

mhd_library mhd;

const char *mhd_load(void)
{
    void *library = dlopen("libmicrohttpd.so.12", RTLD_NOW);
    bool found = library != NULL;
#define FIND(name) found = found && library_find(library, "MHD_" #name, &mhd.name)
    MHD_FUNCTIONS(FIND);
    if (!found)
        return dlerror();
    return version_is_at_least(mhd.get_version(), LEAST_MICROHTTPD) ? NULL : "it is too old";
}
