#include "geometry/msms.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

msms_half msms_partner(const char *name, char partner[PATH_MAX])
{
    const char *dot = strrchr(name, '.');
    if (!dot || strlen(name) >= PATH_MAX ||
        (strcasecmp(dot, ".vert") != 0 && strcasecmp(dot, ".face") != 0))
        return MSMS_NEITHER;
    const bool vert = strcasecmp(dot, ".vert") == 0, capitals = dot[2] < 'a';
    static const char *const endings[2][2] = {{".vert", ".VERT"}, {".face", ".FACE"}};
    snprintf(partner, PATH_MAX, "%.*s%s", (int)(dot - name), name, endings[vert][capitals]);
    return vert ? MSMS_VERT : MSMS_FACE;
}

char *msms_join(msms_half half, char *own, size_t *size, char *other, size_t other_size)
{
    const bool first = half == MSMS_VERT;
    const char *vert = first ? own : other, *face = first ? other : own;
    const size_t vert_size = first ? *size : other_size, face_size = first ? other_size : *size;
    char *joined = malloc(vert_size + face_size + 1);
    if (joined) {
        char *end = mempcpy(joined, vert, vert_size);
        if (vert_size && end[-1] != '\n' && !memchr(vert, 0, vert_size)) /* not into UTF-16 */
            *end++ = '\n';
        *size = (size_t)((char *)mempcpy(end, face, face_size) - joined);
    }
    free(own);
    free(other);
    return joined;
}
