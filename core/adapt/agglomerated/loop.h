#ifndef HYBEM_ADAPT_AGGLOMERATED_LOOP_H
#define HYBEM_ADAPT_AGGLOMERATED_LOOP_H

#include "adapt/control.h"

/* Takes steps until the control is done. Its plan must have agglomerates. With a `fallback` to
 * panels, it stops at once on a body that suits those better. */
hybem_status hybem_agglomerated_steps(hybem_control *control, bool fallback, hybem_error *err);

#endif
