/* The real files in ../shared/geometry, and their index.json. */
#ifndef TESTS_CORE_SHARED_FILES_H
#define TESTS_CORE_SHARED_FILES_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* With a zero at its end; NULL if it is absent. */
static inline char *read_sample(const char *name, size_t *size)
{
    char path[1024], *bytes = NULL;
    snprintf(path, sizeof path, "%s/../../shared/geometry/%s", TESTS_FOLDER, name);
    FILE *file = fopen(path, "rb");
    if (!file)
        return NULL;
    fseek(file, 0, SEEK_END);
    *size = (size_t)ftell(file);
    fseek(file, 0, SEEK_SET);
    bytes = calloc(*size + 1, 1);
    *size = bytes ? fread(bytes, 1, *size, file) : 0;
    fclose(file);
    return bytes;
}

/* The next value of a key, past any opening quote; NULL if there is none. */
static inline const char *value_of(const char *json, const char *key)
{
    char quoted[32];
    const int length = snprintf(quoted, sizeof quoted, "\"%s\":", key);
    const char *at = strstr(json, quoted);
    return at ? at + length + strspn(at + length, " \"") : NULL;
}

static inline bool says(const char *entry, const char *key, const char *start)
{
    return strncmp(value_of(entry, key), start, strlen(start)) == 0;
}

#endif
