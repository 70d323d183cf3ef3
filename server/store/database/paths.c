#include "store/database/paths.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/disk.h"
#include "store/database/sql.h"

const char *const store_subfolders[] = {"meshes", "results", "work", NULL};

const char *store_path(const store *db, char path[PATH_MAX], const char *format, ...)
{
    const int length = snprintf(path, PATH_MAX, "%s/", db->folder);
    va_list values;
    va_start(values, format);
    vsnprintf(path + length, PATH_MAX - length, format, values);
    va_end(values);
    return path;
}

const char *store_work_path(const store *db, char path[PATH_MAX], int64_t computation,
                            const char *name)
{
    return store_path(db, path, "work/%" PRId64 "/%s", computation, name);
}

const char *store_result_path(const store *db, char path[PATH_MAX], int64_t computation,
                              const char *name)
{
    return store_path(db, path, "results/%" PRId64 "/%s", computation, name);
}

double store_free_space(const store *db)
{
    return disk_free(db->folder);
}
