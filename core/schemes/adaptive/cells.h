/* Covers a tile with Gauss cells for one target. The error of a cell, relative to the integral of
 * the kernel's magnitude over it, is taken to be, in each direction,
 *
 *   E = C n^(m/2 - 1) g rho^(-2n)
 *
 * for n points and a kernel with r^m below. rho belongs to the nearest singularity (roots.h), and
 * g bounds the growth of the element's polynomials on that ellipse. Cells are halved until rho is
 * large enough for this to be cheap.
 *
 * A tile that holds the target is cut into Duffy triangles. On those, (x - y) / s takes the place
 * of x - y, where s runs from the target outward, and the same model applies: thin or skewed
 * triangles are halved across their rays, and strongly curved ones along them. */
#ifndef HYBEM_SCHEMES_ADAPTIVE_CELLS_H
#define HYBEM_SCHEMES_ADAPTIVE_CELLS_H

#include "quadrature/lines.h"
#include "schemes/adaptive/tiles.h"

/* A cell is halved while a singularity lies on a smaller ellipse than this, which has rho = 2.2.
 * With 1.15 a double layer near a sphere misses its tolerance; with 1.6 the cube of bench_scalar
 * takes 14 % more instructions. */
#define HYBEM_LEAST_AXIS 1.327
/* Cells this small are at the limit of what doubles can place. */
#define HYBEM_LEAST_SHARE 0x1p-38
/* The second bounds the work for one target where surfaces touch or cross. */
enum { HYBEM_MOST_CELL_ORDER = 40, HYBEM_MOST_CELLS = 20000 };

/* The floor of r^2 in a cell, which only keeps a target on a point from dividing by zero. */
static inline double hybem_cell_floor2(const hybem_element *element)
{
    return 1e-30 * element->radius * element->radius;
}

/* A bound for log |P(z)| / degree on the ellipse of semi-major axis a about a part of [-1, 1]. */
double hybem_cell_growth(double center, double half, double a);

/* The n that makes rho^(-2n) = exp(-log_tolerance). */
static inline double hybem_cell_order(double log_tolerance, double a)
{
    return log_tolerance / (2 * logf((float)(a + sqrt(max2(a * a - 1, 0)))) + 1e-9);
}

static inline int hybem_cell_points(double order)
{
    return order < HYBEM_MOST_CELL_ORDER ? (int)order + 1 : HYBEM_MOST_CELL_ORDER;
}

typedef struct {
    const hybem_element *element;
    int degree[2];        /* of the polynomials that the kernel multiplies */
    double log_tolerance; /* from hybem_cell_log_tolerance */
    vec3 target;
    const double *on_element; /* the target's coordinates, if it lies on the element */
} hybem_cell_job;

/* log(C n^(m/2 - 1) / tolerance), for the n that such a tolerance needs. */
double hybem_cell_log_tolerance(double tolerance, int power);
/* Appends the lines and counts the cells. False when out of memory. */
bool hybem_cover_tile(const hybem_cell_job *job, const hybem_tile *tile, hybem_lines *lines,
                      int *cells);

#endif
