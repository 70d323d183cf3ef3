#ifndef HYBEM_QUADRATURE_RULE_H
#define HYBEM_QUADRATURE_RULE_H

#include <stddef.h>

#include "hybem/rule.h"

/* An empty table with room for `capacity` points, or NULL. */
hybem_rule *hybem_rule_allocate(size_t capacity);
/* The spec with every member that does not change the table at a fixed value. */
hybem_rule_spec hybem_rule_canonical(const hybem_rule_spec *spec);

#endif
