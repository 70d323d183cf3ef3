/* The numbers of a result that rates and plots are made of. */
#ifndef SERVER_STUDY_MEASURE_H
#define SERVER_STUDY_MEASURE_H

#include <jansson.h>
#include <stdbool.h>

#include "kinds/output/plottable.h"

enum { MOST_ERRORS = 40 };

typedef struct {
    const measure *at[MOST_ERRORS + 1]; /* NULL ends them */
} error_list;

extern const measure cost_measures[];

/* The true errors of all physics and job kinds, each name once, and then the estimated error. */
error_list error_measures(void);

/* NULL if the list has no such name. */
const measure *measure_find(const measure *list, const char *name);
/* NaN if the case has no such number. */
double measure_case(const measure *which, const json_t *entry);
/* Whether any of the cases has it. */
bool measure_occurs(const measure *which, const json_t *cases);
bool case_unconverged(const json_t *entry);

/* The paths along which errors should fall, and the cost that each raises. A NULL path ends them.
 */
typedef struct {
    const char *path, *cost;
} refinement;

extern const refinement refinements[];

#endif
