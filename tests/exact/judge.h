/* Solves a Stokes problem, and measures each output's true error against the scale that
 * docs/accuracy.md gives it. The scales come from the exact solution. */
#ifndef TESTS_EXACT_JUDGE_H
#define TESTS_EXACT_JUDGE_H

#include "verdict.h"

typedef struct {
    double seconds;   /* the time limit */
    double tolerance; /* if not 0, it replaces the problem's */
    int unknowns;     /* if not 0, where refining stops */
} exact_limits;

void exact_judge(uint64_t seed, exact_limits limits, exact_verdict *verdict);

#endif
