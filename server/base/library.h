/* Shared libraries that are loaded only when they are needed, to keep a job's start short. */
#ifndef SERVER_BASE_LIBRARY_H
#define SERVER_BASE_LIBRARY_H

#include <dlfcn.h>
#include <stdbool.h>
#include <string.h>

/* Opens a library by its name, or else by that of an older version with the same interface. */
static inline void *library_open(const char *name, const char *older_name)
{
    void *library = dlopen(name, RTLD_NOW);
    return library ? library : dlopen(older_name, RTLD_NOW);
}

/* Sets the function pointer at `member`. */
static inline bool library_find(void *library, const char *name, void *member)
{
    void *function = dlsym(library, name);
    memcpy(member, &function, sizeof function);
    return function != NULL;
}

#endif
