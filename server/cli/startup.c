/* Settings that must be made before the libraries start. */
#include <stdlib.h>

/* A static OpenBLAS reads its variable after this, and so starts no threads until the core asks for
 * some. A thread that waits spins only briefly, since the one that it waits for may need its core.
 */
__attribute__((constructor(101))) static void start_quickly(void)
{
    setenv("OPENBLAS_NUM_THREADS", "1", 1);
    setenv("GOMP_SPINCOUNT", "1000", 0);
}
