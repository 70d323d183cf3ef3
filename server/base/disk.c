#include "base/disk.h"

#include <fcntl.h>
#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum { OPEN_FOLDERS = 8, LEAST_FREE_BYTES = 512 << 10 };

bool disk_sync(const char *path)
{
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    const bool synced = fsync(file) == 0;
    close(file);
    return synced;
}

double disk_free(const char *path)
{
    struct statvfs disk;
    if (statvfs(path, &disk) != 0 || disk.f_blocks == 0)
        return INFINITY;
    const bool out_of_inodes = disk.f_files > 0 && disk.f_favail == 0;
    return out_of_inodes ? 0 : (double)disk.f_bavail * (double)disk.f_frsize;
}

bool disk_full(const char *path)
{
    return disk_free(path) < LEAST_FREE_BYTES;
}

static int remove_entry(const char *path, const struct stat *info, int type, struct FTW *place)
{
    (void)info;
    (void)type;
    (void)place;
    remove(path);
    return 0;
}

void disk_remove(const char *path)
{
    nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}
