#ifndef SERVER_BASE_RESIDENT_H
#define SERVER_BASE_RESIDENT_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The memory that this process holds, or 0 if that cannot be told. */
static inline double resident_bytes(void)
{
    char line[256] = "";
    FILE *file = fopen("/proc/self/statm", "re");
    if (!file)
        return 0;
    const double pages =
        fgets(line, sizeof line, file) ? strtod(line + strcspn(line, " "), NULL) : 0;
    fclose(file);
    return pages * (double)sysconf(_SC_PAGESIZE);
}

#endif
