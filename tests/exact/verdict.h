/* How a solver did on one problem and on many. Nothing here knows the physics. */
#ifndef TESTS_EXACT_VERDICT_H
#define TESTS_EXACT_VERDICT_H

#include <stdbool.h>
#include <stdint.h>

#include "hybem/error.h"

enum { EXACT_MAX_OUTPUTS = 80 };

typedef struct {
    char name[56];
    double error, estimate; /* both over the output's scale */
    bool counts;            /* the tolerance applies to it */
} exact_output;

typedef struct {
    uint64_t seed;
    char description[480];
    char steps[320];   /* the unknowns of each */
    hybem_error fault; /* why there is no result; HYBEM_ERR_CANCELLED past the time limit */
    bool converged;
    double tolerance, estimate, seconds;
    double error; /* the greatest of the outputs that count */
    exact_output outputs[EXACT_MAX_OUTPUTS];
    int output_count, worst;
} exact_verdict;

/* An error that is no number counts as infinite. */
void exact_verdict_add(exact_verdict *verdict, exact_output output);
/* Whether it did not converge, or an error is past the tolerance or an estimate. */
bool exact_verdict_failed(const exact_verdict *verdict);
/* One line, and with `outputs` one more for each output. */
void exact_verdict_print(const exact_verdict *verdict, bool outputs);

typedef struct {
    int problems, converged, past_tolerance;
    int results, covered; /* a result may not have converged */
    int outputs, outputs_covered;
    double seconds;
    double *ratios; /* estimate over true error, of each that converged */
} exact_tally;

void exact_tally_add(exact_tally *tally, const exact_verdict *verdict);
/* Of the ratios, or NaN. */
double exact_tally_median(exact_tally *tally);
void exact_tally_free(exact_tally *tally);

#endif
