/* Syncing, free space, and removing whole folders. */
#ifndef SERVER_BASE_DISK_H
#define SERVER_BASE_DISK_H

#include <stdbool.h>

/* Waits until a file's bytes, or a folder's names, are on the disk. Sets errno on failure. */
bool disk_sync(const char *path);
/* The bytes that can still be written at this path; INFINITY if that cannot be told. */
double disk_free(const char *path);
/* Whether less can be written at this path than storing one small job may take. */
bool disk_full(const char *path);
/* Removes a file, or a folder with all in it, as far as it can. Follows no links. */
void disk_remove(const char *path);

#endif
