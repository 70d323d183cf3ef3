#include "queue/machine.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "hybem/context.h"

/* The file's first or second number. "max", -1 and a missing file all mean no limit. */
static double read_limit(const char *folder, const char *name, bool second)
{
    char path[PATH_MAX];
    size_t size = 0;
    char *text = path_join(path, folder, name) ? file_read(path, PATH_MAX, &size) : NULL;
    const double value = text ? strtod(text + (second ? strcspn(text, " ") : 0), NULL) : 0;
    free(text);
    return value > 0 ? value : INFINITY;
}

/* A missing period gives NaN, which fmin passes over. */
static double cores_in(const char *folder)
{
    return fmin(read_limit(folder, "cpu.max", false) / read_limit(folder, "cpu.max", true),
                read_limit(folder, "cpu.cfs_quota_us", false) /
                    read_limit(folder, "cpu.cfs_period_us", false));
}

static double memory_in(const char *folder)
{
    return fmin(read_limit(folder, "memory.max", false),
                read_limit(folder, "memory.limit_in_bytes", false));
}

/* A line of /proc/self/cgroup is ID:CONTROLLERS:PATH, with no controllers in v2. */
static double tightest(double limit, double (*limit_in)(const char *folder))
{
    static const char root[] = "/sys/fs/cgroup";
    FILE *groups = fopen("/proc/self/cgroup", "re");
    if (!groups)
        return limit;
    for (char line[PATH_MAX / 2]; fgets(line, sizeof line, groups);) {
        char *rest = line;
        strsep(&rest, ":");
        const char *controllers = strsep(&rest, ":");
        if (!rest)
            continue;
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "%s/%s%s", root, controllers, strsep(&rest, "\n"));
        for (; strlen(folder) >= strlen(root); *strrchr(folder, '/') = 0)
            limit = fmin(limit, limit_in(folder));
    }
    fclose(groups);
    return limit;
}

int machine_cores(void)
{
    return (int)fmax(1, tightest(hybem_threads(), cores_in));
}

double machine_memory(void)
{
    return tightest(hybem_memory_limit(0), memory_in);
}
