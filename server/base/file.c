#include "base/file.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/dump.h"

static bool path_fits(int length)
{
    if (length >= 0 && length < PATH_MAX)
        return true;
    errno = ENAMETOOLONG;
    return false;
}

bool path_join(char path[PATH_MAX], const char *folder, const char *name)
{
    return path_fits(snprintf(path, PATH_MAX, "%s/%s", folder, name));
}

bool folder_make(const char *path)
{
    char parent[PATH_MAX];
    if (!path_fits(snprintf(parent, sizeof parent, "%s", path)))
        return false;
    for (char *slash = strchr(parent, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        (void)mkdir(parent, 0777); /* a failure that matters shows in the last one */
        *slash = '/';
    }
    struct stat status;
    if (mkdir(path, 0777) == 0)
        return true;
    if (errno != EEXIST || stat(path, &status) != 0)
        return false;
    errno = ENOTDIR;
    return S_ISDIR(status.st_mode);
}

char *file_read_stream(FILE *file, size_t limit, size_t *size)
{
    char *bytes = NULL;
    *size = 0;
    for (size_t capacity = 16384;; capacity *= 2) {
        char *larger = realloc(bytes, capacity + 1);
        if (!larger)
            break;
        bytes = larger;
        *size += fread(bytes + *size, 1, capacity - *size, file);
        if (ferror(file))
            break;
        if (*size > limit) {
            errno = EFBIG;
            break;
        }
        if (*size < capacity) {
            bytes[*size] = '\0';
            return bytes;
        }
    }
    free(bytes);
    return NULL;
}

char *file_read(const char *path, size_t limit, size_t *size)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return NULL;
    char *bytes = file_read_stream(file, limit, size);
    const int reason = errno;
    (void)fclose(file);
    errno = reason;
    return bytes;
}

bool atomic_file_open(atomic_file *draft, const char *path)
{
    static atomic_uint serial;
    draft->file = NULL;
    if (!path_fits(snprintf(draft->path, PATH_MAX, "%s", path)) ||
        !path_fits(snprintf(draft->temporary, PATH_MAX, "%s.%ld-%u.part", path, (long)getpid(),
                            atomic_fetch_add(&serial, 1))))
        return false;
    draft->file = fopen(draft->temporary, "wbe");
    return draft->file != NULL;
}

void atomic_file_discard(atomic_file *draft)
{
    const int reason = errno;
    if (draft->file)
        (void)fclose(draft->file);
    draft->file = NULL;
    (void)unlink(draft->temporary);
    errno = reason;
}

bool atomic_file_commit(atomic_file *draft, bool durable)
{
    if (fflush(draft->file) == 0 && !ferror(draft->file) &&
        (!durable || fsync(fileno(draft->file)) == 0)) {
        const bool closed = fclose(draft->file) == 0;
        draft->file = NULL;
        if (closed && rename(draft->temporary, draft->path) == 0)
            return true;
    }
    atomic_file_discard(draft);
    return false;
}

bool file_write(const char *path, const void *bytes, size_t size, bool durable)
{
    atomic_file draft;
    if (!atomic_file_open(&draft, path))
        return false;
    (void)fwrite(bytes, 1, size, draft.file); /* the commit sees the stream's error flag */
    return atomic_file_commit(&draft, durable);
}

bool file_write_json(const char *path, const json_t *value, bool durable)
{
    char *text = dump_to_text(value, DUMP_COMPACT);
    if (!text) {
        errno = ENOMEM;
        return false;
    }
    const bool written = file_write(path, text, strlen(text), durable);
    free(text);
    return written;
}
