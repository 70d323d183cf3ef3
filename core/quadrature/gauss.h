/* Gauss-Legendre rules and their polynomials on [-1, 1]. */
#ifndef HYBEM_QUADRATURE_GAUSS_H
#define HYBEM_QUADRATURE_GAUSS_H

enum { HYBEM_GAUSS_KEPT = 64 };

typedef struct {
    int count;
    const double *nodes, *weights; /* nodes ascend */
    const double *leading;         /* 1 / the product over k != i of (x_i - x_k) */
} hybem_gauss;

/* Any order; the time grows as count^2. */
void hybem_gauss_compute(int count, double *nodes, double *weights);
/* For count up to HYBEM_GAUSS_KEPT. Computed once, and kept for the life of the process. */
hybem_gauss hybem_gauss_kept(int count);
/* P_0(x) to P_degree(x). */
void hybem_legendre(int degree, double x, double *values);

/* L_0(x) to L_degree(x): the Lagrange polynomials of degree + 1 Gauss points. */
void hybem_lagrange(int degree, double x, double *values);

#endif
