/* Hybrid quadrature schemes (Harmel and Sauer 2023).
 *
 *           element with the point    ring around it        all others
 *   G       modified Gauss, n0        Gauss, n0             Gauss, n0
 *   DG      Duffy, 2 n0               Gauss, n0             Gauss, n0
 *   DGr     Duffy, 2 n0               Gauss, 2 n0           Gauss, n0
 *   DGw     Duffy, 2 n0               adjusted weights      Gauss, n0 */
#ifndef HYBEM_SCHEME_H
#define HYBEM_SCHEME_H

#include "hybem/linkage.h"

HYBEM_BEGIN_DECLS

enum { HYBEM_MAX_N0 = 64, HYBEM_MAX_RINGS = 8 };

typedef enum {
    HYBEM_SCHEME_G,
    HYBEM_SCHEME_DG,
    HYBEM_SCHEME_DGR,
    HYBEM_SCHEME_DGW,
    HYBEM_SCHEME_AUTO /* rules chosen by an error model */
} hybem_scheme_name;

/* DGw's weights: fitted on a flat grid, for the whole ring or only for the paper's types 1 and 5;
 * or fitted on the actual element. */
typedef enum { HYBEM_WEIGHTS_FLAT, HYBEM_WEIGHTS_SIMPLE, HYBEM_WEIGHTS_CURVED } hybem_weights;

typedef struct {
    hybem_scheme_name name;
    int n0; /* the paper's schemes */
    /* AUTO: of each integral, relative to the body's size. 0 leaves it open: 1e-8, or what the
     * problem's tolerance needs. */
    double tolerance;
    hybem_weights weights; /* DGw */
    int rings; /* DGr: how many are refined, each by its distance; 0 means the paper's one */
} hybem_scheme;

/* Quadrature points that a scheme spends on all collocation points, and on each. */
typedef struct {
    double total_points, mean_points;
} hybem_point_count;

HYBEM_END_DECLS

#endif
