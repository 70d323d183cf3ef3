/* The way through a solve, on splines or panels. */
#ifndef HYBEM_ADAPT_LOOP_H
#define HYBEM_ADAPT_LOOP_H

#include "adapt/control.h"

/* Takes steps until the control is done. */
hybem_status hybem_take_steps(hybem_control *control, hybem_error *err);

#endif
