#ifndef HYBEM_ADAPT_AGGLOMERATED_LOOP_H
#define HYBEM_ADAPT_AGGLOMERATED_LOOP_H

#include "adapt/control.h"

/* Takes steps until the control is done. Its plan must have agglomerates. */
hybem_status hybem_agglomerated_steps(hybem_control *control, hybem_error *err);

#endif
