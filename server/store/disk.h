/* What the data folder needs beyond base/file.h. */
#ifndef SERVER_STORE_DISK_H
#define SERVER_STORE_DISK_H

#include <stdbool.h>

/* Waits until a file's bytes, or a folder's names, are on the disk. Sets errno on failure. */
bool disk_sync(const char *path);
/* Whether next to nothing can be written at this path. */
bool disk_full(const char *path);
/* Removes a file, or a folder with all in it, as far as it can. Follows no links. */
void disk_remove(const char *path);

#endif
