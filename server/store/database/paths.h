/* Places in the data folder. */
#ifndef SERVER_STORE_DATABASE_PATHS_H
#define SERVER_STORE_DATABASE_PATHS_H

#include "store/database/store.h"

extern const char *const store_subfolders[]; /* up to a NULL */

/* The absolute path of something in the data folder. Returns path. */
__attribute__((format(printf, 3, 4))) const char *store_path(const store *db, char path[PATH_MAX],
                                                             const char *format, ...);
/* `name` in a computation's job folder, or with "" the folder itself. */
const char *store_work_path(const store *db, char path[PATH_MAX], int64_t computation,
                            const char *name);
/* The same for the folder that keeps its files. */
const char *store_result_path(const store *db, char path[PATH_MAX], int64_t computation,
                              const char *name);

/* The bytes that can still be written there. */
double store_free_space(const store *db);

#endif
