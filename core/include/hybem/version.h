/* The version of these headers, and that of the library. The build reads its numbers from here. */
#ifndef HYBEM_VERSION_H
#define HYBEM_VERSION_H

#include "hybem/linkage.h"

HYBEM_BEGIN_DECLS

#define HYBEM_VERSION_MAJOR 0
#define HYBEM_VERSION_MINOR 1
#define HYBEM_VERSION_PATCH 0
/* For comparing in #if: version 1.2.3 is 10203. */
#define HYBEM_VERSION_NUMBER                                                                       \
    (10000 * HYBEM_VERSION_MAJOR + 100 * HYBEM_VERSION_MINOR + HYBEM_VERSION_PATCH)

/* The N of libhybem.so.N. It goes up when a public struct changes its size or layout, since
 * programs must then be compiled again. */
#define HYBEM_ABI_VERSION 0

/* That of the library which is running, as "MAJOR.MINOR.PATCH". */
const char *hybem_version(void);

HYBEM_END_DECLS

#endif
