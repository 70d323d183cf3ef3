/* Overlapping subdomains: clusters of nearby nodes, each with the nearest neighbours of its
 * members. */
#ifndef HYBEM_SOLVERS_SUBDOMAINS_H
#define HYBEM_SOLVERS_SUBDOMAINS_H

#include "spaces/space.h"

typedef struct {
    hybem_ints nodes; /* the cluster, then its surroundings */
    int own;          /* how many are the cluster's */
    double *inverse;  /* the cluster's rows; see schwarz.h */
} hybem_subdomain;

typedef struct {
    hybem_subdomain *subdomains;
    int count;
    size_t capacity;
    int nodes, components;
} hybem_subdomains;

/* The caller sets `nodes` and `components`, and zeroes the rest. No inverses are made. */
hybem_status hybem_subdomains_find(hybem_subdomains *list, const hybem_space *space,
                                   bool without_congruent, hybem_error *err);

#endif
