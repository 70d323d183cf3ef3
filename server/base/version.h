/* cmake/versions.cmake defines LEAST_SQLITE, LEAST_MICROHTTPD and LEAST_GMSH. */
#ifndef SERVER_BASE_VERSION_H
#define SERVER_BASE_VERSION_H

#include <stdbool.h>
#include <string.h>

/* For versions such as "3.37.2". */
static inline bool version_is_at_least(const char *found, const char *least)
{
    return strverscmp(found, least) >= 0;
}

#endif
