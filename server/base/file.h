/* Whole files, read at once and written atomically. Each failure leaves its reason in errno. */
#ifndef SERVER_BASE_FILE_H
#define SERVER_BASE_FILE_H

#include <jansson.h>
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* folder/name; false if that is too long. */
bool path_join(char path[PATH_MAX], const char *folder, const char *name);
/* Makes a folder and its parents. One that exists is fine. */
bool folder_make(const char *path);

/* The bytes and a NUL after them, to be freed; NULL on failure. More than `limit` bytes: EFBIG. */
char *file_read_stream(FILE *file, size_t limit, size_t *size);
char *file_read(const char *path, size_t limit, size_t *size);

/* A file that appears under its name only when it is whole. */
typedef struct {
    FILE *file;
    char path[PATH_MAX], temporary[PATH_MAX];
} atomic_file;

bool atomic_file_open(atomic_file *draft, const char *path);
/* Closes the file and renames it into place; `durable` first waits for the disk. */
bool atomic_file_commit(atomic_file *draft, bool durable);
void atomic_file_discard(atomic_file *draft);

/* Both write an atomic_file. */
bool file_write(const char *path, const void *bytes, size_t size, bool durable);
bool file_write_json(const char *path, const json_t *value, bool durable);

#endif
