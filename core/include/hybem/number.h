/* Numbers as text, whatever the locale. */
#ifndef HYBEM_NUMBER_H
#define HYBEM_NUMBER_H

#include "hybem/linkage.h"

HYBEM_BEGIN_DECLS

typedef struct {
    char text[32];
} hybem_numeral;

/* The fewest digits that read back as exactly this number: 0.1, 250, 1e-6. There is an exponent
 * below 1e-4 and from 1e17 on. */
hybem_numeral hybem_numeral_of(double value);

HYBEM_END_DECLS

#endif
