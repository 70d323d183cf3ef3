/* A Laplace problem with its exact answer, made from a seed. problem.c states the distribution. */
#ifndef TESTS_EXACT_LAPLACE_PROBLEM_H
#define TESTS_EXACT_LAPLACE_PROBLEM_H

#include "../statement.h"
#include "potentials.h"

/* Of a body or a region: the integral of q, the mean of u, and the area. */
typedef struct {
    double flux, value, area;
} laplace_totals;

typedef struct {
    laplace_totals whole, regions[EXACT_MAX_REGIONS];
    /* For the scales, to about 1 %: the greatest |u| or |u - ambient|, the greatest |q|, and the
     * mean |q|. */
    double peak_value, peak_flux, mean_flux;
    double least, most; /* of u and of the ambient field */
} laplace_answer;

/* u and q = du/dn */
typedef struct {
    double value, flux;
} laplace_data;

typedef struct laplace_problem laplace_problem;
typedef struct laplace_body laplace_body;

typedef struct {
    const laplace_body *body;
    int index;
} laplace_region_user;

struct laplace_body {
    const laplace_problem *problem;
    const exact_shape *shape;
    hybem_boundary *boundary;
    char *condition; /* in words, in the statement */
    exact_partition partition;
    hybem_region regions[EXACT_MAX_REGIONS];
    laplace_region_user users[EXACT_MAX_REGIONS];
    laplace_answer answer;
};

/* On a sphere: level + height (1 - s)^power where s = (1 - n . axis) / depth is below 1, and
 * `level` elsewhere. */
typedef struct {
    vec3 axis;
    double depth, level, height;
    int power;
} laplace_cap;

struct laplace_problem {
    exact_statement stated;
    exact_scene scene;
    laplace_body bodies[EXACT_MAX_BODIES];
    double amplitude; /* a typical u */
    /* The exact data on a surface, with x from the body's center. NULL for a capacitance. */
    laplace_data (*data)(const laplace_body *body, vec3 x, vec3 normal);
    exact_potential potential;
    laplace_cap cap;
    double capacitance[2][2];
    mat3 polarizability; /* NaN where the theory does not give it */
};

/* On failure *out is NULL. */
hybem_status laplace_problem_create(uint64_t seed, laplace_problem **out, hybem_error *err);
/* Accepts NULL. */
void laplace_problem_destroy(laplace_problem *problem);

#endif
