/* Adjusted weights by moment fitting.
 *
 * The conditions sum_i w_i N(x_i) / r_i = int N / r hold for every polynomial N of the element's
 * degrees. With the Lagrange polynomials L_i of the Gauss points as the basis, the system is
 * diagonal: w_i = r_i int L_i / r. */
#ifndef HYBEM_QUADRATURE_ADJUSTED_H
#define HYBEM_QUADRATURE_ADJUSTED_H

#include "hybem/rule.h"

/* Replaces the weights of a (p + 1) x (q + 1) Gauss rule. */
void hybem_adjust_weights(const hybem_rule_spec *spec, hybem_rule *rule);
/* The paper's type, 1 to 7, of a point or of its mirror images; 0 if it has none. */
int hybem_adjusted_type(double xi, double eta);

#endif
