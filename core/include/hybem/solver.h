/* How the linear system is solved. AUTO takes the faster way, and falls back to the direct method
 * where GMRES stalls and the matrix fits. */
#ifndef HYBEM_SOLVER_H
#define HYBEM_SOLVER_H

#include <stdbool.h>

#include "hybem/linkage.h"

HYBEM_BEGIN_DECLS

enum { HYBEM_DEFAULT_MAX_UNKNOWNS = 100000 };
#define HYBEM_DEFAULT_SOLVER_TOLERANCE 1e-10

typedef enum {
    HYBEM_METHOD_AUTO,
    HYBEM_METHOD_DIRECT,
    HYBEM_METHOD_GMRES,
    HYBEM_METHOD_CG /* only in a report: conjugate gradients, on a body of many or crossing faces */
} hybem_method;
typedef enum {
    HYBEM_OPERATOR_AUTO,
    HYBEM_OPERATOR_DENSE,
    HYBEM_OPERATOR_SUM,
    HYBEM_OPERATOR_FAST
} hybem_operator_kind;

typedef struct {
    hybem_method method;
    hybem_operator_kind operator_kind;
    double tolerance;   /* of the relative residual; 0 leaves it open */
    int max_iterations; /* 0 leaves it open */
    /* Where refining toward a tolerance stops. 0 means HYBEM_DEFAULT_MAX_UNKNOWNS, or four times
     * the first mesh's if that is more. */
    int max_unknowns;
} hybem_solver;

typedef struct {
    hybem_method method; /* the ones that gave the answer, never AUTO */
    hybem_operator_kind operator_kind;
    int iterations;
    double residual;
    bool converged;
    bool fell_back; /* GMRES was tried first */
} hybem_solver_report;

HYBEM_END_DECLS

#endif
