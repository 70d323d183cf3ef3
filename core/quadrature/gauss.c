#include "quadrature/gauss.h"

#include <stdatomic.h>

#include "base/vec3.h"

/* P_n(x) / P_n'(x), and P_n'(x). */
static long double newton_step(int n, long double x, long double *slope)
{
    long double value = x, before = 1;
    for (int k = 1; k < n; k++) {
        const long double next = ((2 * k + 1) * x * value - k * before) / (k + 1);
        before = value;
        value = next;
    }
    *slope = n * (x * value - before) / (x * x - 1);
    return value / *slope;
}

void hybem_gauss_compute(int count, double *nodes, double *weights)
{
    for (int i = 0; i < (count + 1) / 2; i++) {
        long double x = 2 * i + 1 == count ? 0 : cos(HYBEM_PI * (i + 0.75) / (count + 0.5));
        long double slope = 1;
        for (int turn = 0; turn < 10; turn++) {
            const long double step = newton_step(count, x, &slope);
            x -= step;
            if (fabsl(step) < 1e-18L)
                break;
        }
        nodes[i] = (double)-x;
        nodes[count - 1 - i] = (double)x;
        weights[i] = weights[count - 1 - i] = (double)(2 / ((1 - x * x) * slope * slope));
    }
}

hybem_gauss hybem_gauss_kept(int count)
{
    static double tables[HYBEM_GAUSS_KEPT * (HYBEM_GAUSS_KEPT + 1)];
    static atomic_bool ready[HYBEM_GAUSS_KEPT + 1];
    double *nodes = tables + count * (count - 1), *weights = nodes + count;
    if (!atomic_load_explicit(&ready[count], memory_order_acquire)) {
#pragma omp critical(hybem_gauss_kept)
        if (!atomic_load(&ready[count])) {
            hybem_gauss_compute(count, nodes, weights);
            atomic_store(&ready[count], true);
        }
    }
    return (hybem_gauss){count, nodes, weights};
}

void hybem_legendre(int degree, double x, double *values)
{
    values[0] = 1;
    if (degree > 0)
        values[1] = x;
    for (int k = 1; k < degree; k++)
        values[k + 1] = ((2 * k + 1) * x * values[k] - k * values[k - 1]) / (k + 1);
}
