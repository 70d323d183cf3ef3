/* The paper's four schemes. Singular elements contain the point; the near ring is every other
 * element that shares a vertex with one. A pole has no ring. */
#ifndef HYBEM_SCHEMES_HYBRID_HYBRID_H
#define HYBEM_SCHEMES_HYBRID_HYBRID_H

#include "schemes/scheme.h"

extern const hybem_scheme_row hybem_scheme_g, hybem_scheme_dg, hybem_scheme_dgr, hybem_scheme_dgw;

#endif
