/* The engine on a scalar kernel, without a physics: the cube's capacitance on fixed panels, and how
 * the time grows up to a million unknowns. An argument gives a lower level than 8 for the torus. */
#include "bench.h"

#include "../core/conductors.h"

static double solve(conductors c, const hybem_geometry *body, double *capacitance, int *unknowns)
{
    const double start = hybem_seconds();
    conductors_init(&c, body, 1);
    *capacitance = conductors_capacitance(&c);
    *unknowns = c.nodes;
    const double seconds = hybem_seconds() - start;
    printf("%d unknowns: %.3f s, %d iterations, capacitance %.8f\n", c.nodes, seconds,
           c.system.report.iterations, *capacitance);
    conductors_free(&c);
    return seconds;
}

int main(int argc, char **argv)
{
    hybem_set_threads(2);
    hybem_prepare_process();
    const hybem_division graded = {5, {0, 0.01, 0.12, 0.88, 0.99, 1}, {1, 1, 2, 1, 1}};
    hybem_geometry body = ellipsoid(1, 1, 1, 0, 0);
    body.shape = HYBEM_SHAPE_BOX;
    double capacitance = 0;
    int unknowns = 0;
    for (int turn = 0; turn < 3; turn++)
        solve((conductors){{HYBEM_SCHEME_AUTO, .tolerance = 1e-5},
                           {.tolerance = 1e-5},
                           .division = &graded},
              &body, &capacitance, &unknowns);
    report("the cube's capacitance, relative error", fabs(capacitance / CUBE_CAPACITANCE - 1),
           "<=", 1e-4);

    const int level = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 8;
    double each[2];
    for (int k = 0; k < 2; k++) {
        body = torus(1, 0.3, level - 2 + 2 * k);
        each[k] = solve((conductors){{HYBEM_SCHEME_DGR, .n0 = 2}, .solver = {.tolerance = 1e-5}},
                        &body, &capacitance, &unknowns);
        each[k] /= unknowns;
    }
    report("time for each unknown, over that with 16 times fewer", each[1] / each[0], "<=", 1.3);
    return 0;
}
