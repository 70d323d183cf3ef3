/* How fast Gauss quadrature converges on a cell.
 *
 * Along a line of the cell, a power of |h(s)| is analytic up to the nearest complex root of
 * h(s) . h(s). If that root lies on the ellipse with foci -1, 1 and semi-major axis a, n points
 * leave an error of the order rho^(-2n), with rho = a + sqrt(a^2 - 1). */
#ifndef HYBEM_SCHEMES_ADAPTIVE_ROOTS_H
#define HYBEM_SCHEMES_ADAPTIVE_ROOTS_H

#include "base/cpu.h"
#include "nurbs/element.h"

/* A vector function at (s, t) in {-1, 0, 1}^2, s fastest, component by component. */
typedef struct {
    double at[3][HYBEM_PADDING];
} hybem_samples;

typedef struct {
    /* h = scale (x - anchor - y) at the coordinates (xi, eta) of the nine points. */
    void (*sample)(const hybem_element *element, const double xi[HYBEM_PADDING],
                   const double eta[HYBEM_PADDING], const double scale[HYBEM_PADDING], vec3 y,
                   hybem_samples *h);
    /* The least a in each direction, for the biquadratic through the samples. Errs low. */
    void (*ellipses)(const hybem_samples *h, double a[2]);
    /* The same for h = x - y, with a padded number of targets y; and how long the cell is. */
    void (*batch_ellipses)(const hybem_samples *x, const double *const y[3], int count,
                           double *const a[2], double lengths[2]);
} hybem_root_code;

HYBEM_SIMD_DECLARE(hybem_root_code, hybem_root_code);

#endif
