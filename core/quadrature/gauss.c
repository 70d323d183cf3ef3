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

static void find_leading(int count, const double *nodes, double *leading)
{
    for (int i = 0; i < count; i++) {
        double product = 1;
        for (int k = 0; k < count; k++)
            product *= k == i ? 1 : nodes[i] - nodes[k];
        leading[i] = 1 / product;
    }
}

hybem_gauss hybem_gauss_kept(int count)
{
    static double tables[3 * HYBEM_GAUSS_KEPT * (HYBEM_GAUSS_KEPT + 1) / 2];
    static atomic_bool ready[HYBEM_GAUSS_KEPT + 1];
    double *nodes = tables + 3 * count * (count - 1) / 2, *weights = nodes + count;
    if (!atomic_load_explicit(&ready[count], memory_order_acquire)) {
#pragma omp critical(hybem_gauss_kept)
        if (!atomic_load(&ready[count])) {
            hybem_gauss_compute(count, nodes, weights);
            find_leading(count, nodes, weights + count);
            atomic_store(&ready[count], true);
        }
    }
    return (hybem_gauss){count, nodes, weights, weights + count};
}

void hybem_lagrange(int degree, double x, double *values)
{
    const hybem_gauss gauss = hybem_gauss_kept(degree + 1);
    double before = 1, after = 1;
    for (int i = 0; i <= degree; i++) {
        values[i] = gauss.leading[i] * before;
        before *= x - gauss.nodes[i];
    }
    for (int i = degree; i >= 0; i--) {
        values[i] *= after;
        after *= x - gauss.nodes[i];
    }
}

void hybem_legendre(int degree, double x, double *values)
{
    values[0] = 1;
    if (degree > 0)
        values[1] = x;
    for (int k = 1; k < degree; k++)
        values[k + 1] = ((2 * k + 1) * x * values[k] - k * values[k - 1]) / (k + 1);
}
