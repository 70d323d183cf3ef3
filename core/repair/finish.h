/* The last steps in making a surface: its measures, its orientation and its defect. */
#ifndef HYBEM_REPAIR_FINISH_H
#define HYBEM_REPAIR_FINISH_H

#include "repair/state.h"

/* Once the seams are known: measures and orients the surface, drops cavities, names any defect. */
hybem_status hybem_repair_finish(hybem_repair_state *state, hybem_error *err);

#endif
