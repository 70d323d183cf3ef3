/* Solves the problem of a seed, and measures each output's true error against the scale that
 * docs/accuracy.md gives it. The scales come from the exact solution. */
#ifndef TESTS_EXACT_JUDGE_H
#define TESTS_EXACT_JUDGE_H

#include "hybem/solution.h"
#include "statement.h"
#include "verdict.h"

typedef struct {
    double seconds;   /* the time limit */
    double tolerance; /* if not 0, it replaces the problem's */
    int unknowns;     /* if not 0, where refining stops */
} exact_limits;

typedef void exact_judge(uint64_t seed, exact_limits limits, exact_verdict *verdict);
exact_judge exact_judge_stokes, exact_judge_laplace;

/* What the judges share. */

/* Fills in all of the verdict but its outputs. NULL if there is no result. */
hybem_solution *exact_solve(const exact_statement *stated, exact_limits limits,
                            exact_verdict *verdict);

/* Of some outputs, such as "body 0". */
typedef struct {
    exact_verdict *verdict;
    char name[40];
    bool counts; /* the tolerance applies to them */
} exact_owner;

void exact_record(const exact_owner *owner, const char *name, double error, double estimate,
                  double scale);

#endif
