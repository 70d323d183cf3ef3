/* Integrals and peaks of smooth functions over the surface. */
#ifndef HYBEM_SPACES_INTEGRALS_H
#define HYBEM_SPACES_INTEGRALS_H

#include "quadrature/gauss.h"
#include "spaces/space.h"

enum { HYBEM_INTEGRATION_POINTS = 400 };

typedef struct {
    int count;
    double nodes[HYBEM_INTEGRATION_POINTS], weights[HYBEM_INTEGRATION_POINTS];
} hybem_integration_rule;

/* Runs through the points of one element's rule. */
typedef struct {
    hybem_host host;
    hybem_frame frame;
    double area;

    const hybem_element *element;
    hybem_integration_rule rules[2];
    hybem_slice line;
    int index;
} hybem_integration_point;

void hybem_integration_start(hybem_integration_point *point, const hybem_space *space, int element);
/* False after the last. */
bool hybem_integration_next(hybem_integration_point *point);

enum { HYBEM_INTEGRATION_SUMS = 48 };

/* `add` adds one element's part to the sums, and is called on several threads. The result is the
 * same for any number of threads. */
void hybem_surface_sum(const hybem_mesh *mesh,
                       void (*add)(const void *user, int element, double *sums), const void *user,
                       double sums[HYBEM_INTEGRATION_SUMS]);

/* Visits a grid with each element's sides and middle, where symmetric fields have their peaks. */
void hybem_surface_visit(const hybem_mesh *mesh,
                         void (*visit)(void *user, const hybem_host *point,
                                       const hybem_frame *frame),
                         void *user);

#endif
