#include "base/pointer.h"

#include <stdio.h>

#include "base/text.h"

void pointer_join(char pointer[POINTER_SIZE], const char *parent, const char *name)
{
    snprintf(pointer, POINTER_SIZE, "%s/", parent);
    for (size_t i = 0; name[i] && i < POINTER_SIZE; i++) {
        if (name[i] == '~' || name[i] == '/')
            text_append(pointer, POINTER_SIZE, "~%d", name[i] == '/');
        else
            text_append(pointer, POINTER_SIZE, "%c", name[i]);
    }
}

void pointer_index(char pointer[POINTER_SIZE], const char *parent, size_t index)
{
    snprintf(pointer, POINTER_SIZE, "%s/%zu", parent, index);
}
