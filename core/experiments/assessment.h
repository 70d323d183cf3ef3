#ifndef HYBEM_EXPERIMENTS_ASSESSMENT_H
#define HYBEM_EXPERIMENTS_ASSESSMENT_H

#include "hybem/assess.h"
#include "spaces/discretisation.h"

struct hybem_assessment {
    hybem_discretisation discretisation;
    hybem_scheme scheme;
    /* By node: the inverse-distance error, or the single-layer and then the double-layer error. */
    double *errors;
    double *points;
    hybem_assessment_summary summary;
};

/* The converged value that stands in for an exact one. */
static const hybem_scheme hybem_reference_scheme = {HYBEM_SCHEME_AUTO, .tolerance = 1e-14};

/* The highest power of r among the kernels that are assessed on this mesh. */
static inline int hybem_assessed_power(const hybem_mesh *mesh)
{
    return mesh->closed ? 5 : 1;
}

#endif
