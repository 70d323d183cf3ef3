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
} file_draft;

bool file_draft_open(file_draft *draft, const char *path);
/* Closes the draft and renames it into place; `durable` first waits for the disk. */
bool file_draft_commit(file_draft *draft, bool durable);
void file_draft_discard(file_draft *draft);

/* Both go through a draft. */
bool file_write(const char *path, const void *bytes, size_t size, bool durable);
bool file_write_json(const char *path, const json_t *value, bool durable);

#endif
