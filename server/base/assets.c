#include "base/assets.h"

#include <string.h>

const asset *asset_find(const char *folder, const char *name)
{
    const size_t length = strlen(folder);
    for (const asset *file = assets; file->name; file++)
        if (strncmp(file->name, folder, length) == 0 && strcmp(file->name + length, name) == 0)
            return file;
    return NULL;
}
