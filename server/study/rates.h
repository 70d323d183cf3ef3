/* Observed rates: r in error = C cost^-r, along each line of cases that differ in one refinement.
 * study/report.h describes the arguments. */
#ifndef SERVER_STUDY_RATES_H
#define SERVER_STUDY_RATES_H

#include <jansson.h>

/* [{parameters, over, error, x, rate, steps}] */
json_t *study_rates(const json_t *asked, const json_t *cases);

#endif
