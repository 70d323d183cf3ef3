/* Adaptive integrals over an exact shape, or over regions of it. */
#ifndef TESTS_EXACT_QUADRATURE_H
#define TESTS_EXACT_QUADRATURE_H

#include "shapes.h"

enum { EXACT_MAX_REGIONS = 3, EXACT_MAX_VALUES = 40, EXACT_GAUSS_POINTS = 12 };

/* Regions between rising levels of direction . x in the shape's own frame, or of direction . n,
 * which must be constant on each chart. With no border there is one region. */
typedef struct {
    vec3 direction;
    bool by_normal;
    int borders;
    double levels[EXACT_MAX_REGIONS - 1];
} exact_partition;

int exact_region_at(const exact_partition *partition, vec3 x, vec3 normal);

/* The error is measured on all values together, so they should be of like sizes. */
typedef struct {
    void (*evaluate)(void *user, const exact_point *point, double *values);
    void *user;
    int count;
} exact_integrand;

/* Intervals are halved until that changes their integrals by less than `tolerance`, relative to
 * the integral of the greatest value. What error is left is far smaller. */
void exact_integrate(const exact_shape *shape, const exact_partition *partition,
                     exact_integrand integrand, double tolerance,
                     double sums[EXACT_MAX_REGIONS][EXACT_MAX_VALUES]);

/* Gauss-Legendre on [0, 1]. */
typedef struct {
    double nodes[EXACT_GAUSS_POINTS], weights[EXACT_GAUSS_POINTS];
} exact_gauss;

exact_gauss exact_gauss_rule(void);

#endif
