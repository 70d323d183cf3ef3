/* Reading and checking binary STL files of 100,000 and a million triangles. Each reading has a
 * process of its own, as an upload has, so that none finds its memory warm. */
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench.h"
#include "lumpy.h"

static double read_seconds(int n, int stride)
{
    size_t size = 0;
    char *bytes = lumpy_stl(n, stride, &size);
    hybem_surface *surface = NULL;
    const double start = hybem_seconds();
    MUST(hybem_surface_read(bytes, size, &surface, &err));
    const double seconds = hybem_seconds() - start;
    if (surface->info.defect[0] || surface->info.patches != 12 * n * n)
        exit(1);
    hybem_surface_destroy(surface);
    free(bytes);
    return seconds;
}

static double seconds_in_child(int n, int stride)
{
    int ends[2];
    double seconds = 0;
    if (pipe(ends))
        exit(1);
    if (fork() == 0) {
        seconds = read_seconds(n, stride);
        _exit(write(ends[1], &seconds, sizeof seconds) < 0);
    }
    close(ends[1]);
    if (read(ends[0], &seconds, sizeof seconds) != sizeof seconds)
        exit(1);
    close(ends[0]);
    wait(NULL);
    return seconds;
}

static void compare_sizes(int stride, const char *title)
{
    double small = INFINITY, large = INFINITY;
    for (int turn = 0; turn < 3; turn++) {
        small = min2(small, seconds_in_child(92, stride));
        large = min2(large, seconds_in_child(291, stride));
    }
    printf("STL of 101,568 triangles: %.3f s; of 1,016,172: %.3f s\n", small, large);
    report(title, large / small, "<=", 12);
}

int main(void)
{
    compare_sizes(1, "STL: time for a million triangles over that for 100,000");
    compare_sizes(627919, "STL: the same, with the triangles in no order");
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    report("STL: peak memory for a million triangles, GB", 1.024e-6 * usage.ru_maxrss, "<=", 1);
    return 0;
}
