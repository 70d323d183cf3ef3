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
    bool found = library != NULL;
#define FIND(name) found = found && find(library, "MHD_" #name, &mhd.name)
    MHD_FUNCTIONS(FIND);
    return found ? NULL : dlerror();
}
