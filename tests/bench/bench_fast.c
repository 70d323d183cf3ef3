/* One fast product of the level 6 sphere's size, with its set-up. Prints JSON, for bench_peer.py.
 */
#include "bench.h"
#include "kernels/stokes.h"

enum { SAMPLES = 256 };

int main(void)
{
    hybem_set_threads(2);
    hybem_prepare_process();
    const hybem_problem problem = rising_sphere(6);
    const hybem_kernel *kernel = &hybem_stokeslet;
    hybem_discretisation discretisation;
    hybem_far far;
    MUST(hybem_discretisation_init(&discretisation, &problem.geometry, &err));
    MUST(hybem_far_init(&far, &discretisation.space, &problem.scheme, (hybem_integrand){.power = 3},
                        (hybem_stage){0}, &err));
    const size_t count = (size_t)discretisation.space.count;
    double *field = doubles(3 * count), *sums = doubles(3 * count), exact[3 * SAMPLES];
    const hybem_density density = {1, .fields = field};
    hybem_target samples[SAMPLES];
    for (size_t k = 0; k < SAMPLES; k++)
        samples[k] = discretisation.space.targets[k * count / SAMPLES];
    MUST(hybem_far_sum(&far, kernel, density, samples, SAMPLES, exact, (hybem_stage){0}, &err));
    for (int digits = 6; digits <= 9; digits += 3) {
        double best = INFINITY, worst = 0, greatest = 0;
        far.fast.tolerance = pow(10, -digits);
        for (int turn = 0; turn < 3; turn++) {
            const double start = hybem_seconds();
            MUST(hybem_far_sum(&far, kernel, density, discretisation.space.targets,
                               discretisation.space.count, sums, (hybem_stage){0}, &err));
            best = min2(best, hybem_seconds() - start);
        }
        for (size_t k = 0; k < 3 * (size_t)SAMPLES; k++) {
            greatest = max2(greatest, fabs(exact[k]));
            worst = max2(
                worst, fabs(exact[k] - sums[k / SAMPLES * count + k % SAMPLES * count / SAMPLES]));
        }
        printf("{\"tolerance\": %g, \"seconds\": %.3f, \"error\": %.1e}\n", far.fast.tolerance,
               best, worst / greatest);
    }
    free(field);
    free(sums);
    hybem_far_free(&far);
    hybem_discretisation_free(&discretisation);
    return 0;
}
