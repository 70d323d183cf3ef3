#include "http/mhd.h"

#include <dlfcn.h>
#include <stdbool.h>
#include <string.h>

mhd_library mhd;

static bool find(void *library, const char *name, void *member)
{
    void *function = dlsym(library, name);
    memcpy(member, &function, sizeof function);
    return function != NULL;
}

const char *mhd_load(void)
{
    void *library = dlopen("libmicrohttpd.so.12", RTLD_NOW);
#define AND_FIND(name) &&find(library, "MHD_" #name, &mhd.name)
    return library MHD_FUNCTIONS(AND_FIND) ? NULL : dlerror();
}
