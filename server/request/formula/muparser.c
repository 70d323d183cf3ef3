#include "request/formula/muparser.h"

#include "base/library.h"

mup_library mup;

const char *mup_load(void)
{
    static bool found;
    if (found)
        return NULL;
    void *library = dlopen("libmuparser.so.2", RTLD_NOW);
    found = library != NULL;
#define FIND(name) found = found && library_find(library, "mup" #name, &mup.name)
    MUP_FUNCTIONS(FIND);
    return found ? NULL : dlerror();
}
