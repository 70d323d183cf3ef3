/* A run on two threads in a process of its own, which starts cold and gives its peak memory. */
#ifndef TESTS_BENCH_FORKED_H
#define TESTS_BENCH_FORKED_H

#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench.h"

typedef struct {
    hybem_solution_summary summary;
    double seconds, gigabytes;
    double errors[2]; /* true ones, as the run defines them */
} outcome;

static inline outcome measure(void (*run)(int size, outcome *out), int size, const char *name)
{
    outcome *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    struct rusage usage;
    int status = 1;
    fflush(stdout);
    if (shared != MAP_FAILED && fork() == 0) {
        hybem_set_threads(2);
        hybem_prepare_process();
        run(size, shared);
        _exit(0);
    }
    if (wait4(-1, &status, 0, &usage) < 0 || status != 0)
        exit(1);
    outcome out = *shared;
    out.gigabytes = 1.024e-6 * (double)usage.ru_maxrss;
    munmap(shared, sizeof *shared);
    printf("%s %d: %.2f s, %.2f GB, %d unknowns, %d iterations\n", name, size, out.seconds,
           out.gigabytes, out.summary.unknowns, out.summary.solver.iterations);
    return out;
}

#endif
