/* Settings that must be made before the libraries start. */
#include <malloc.h>
#include <stdlib.h>

/* A static OpenBLAS reads its variable after this, and so starts no threads until the core asks for
 * some. A thread that waits spins only briefly, since the one that it waits for may need its core.
 * Freed memory is kept, since a small solve would spend much of its time on page faults. */
__attribute__((constructor(101))) static void start_quickly(void)
{
    setenv("OPENBLAS_NUM_THREADS", "1", 1);
    setenv("GOMP_SPINCOUNT", "1000", 0);
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
}
