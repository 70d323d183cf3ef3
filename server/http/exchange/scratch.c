#include "http/exchange/scratch.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "store/database/paths.h"

static const double least_room = 512e6; /* bytes */

static FILE *stream_of(int file)
{
    FILE *stream = file >= 0 ? fdopen(file, "w+") : NULL;
    if (!stream && file >= 0)
        close(file);
    return stream;
}

FILE *scratch_in_memory(void)
{
    return stream_of(memfd_create("hybem", MFD_CLOEXEC));
}

FILE *scratch_on_disk(const store *db)
{
    char path[PATH_MAX];
    FILE *stream =
        store_free_space(db) < least_room
            ? NULL
            : stream_of(open(store_path(db, path, "work"), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600));
    return stream ? stream : scratch_in_memory();
}
