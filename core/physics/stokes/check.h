/* What can be said of a job before it runs. */
#ifndef HYBEM_PHYSICS_STOKES_CHECK_H
#define HYBEM_PHYSICS_STOKES_CHECK_H

#include "physics/stokes/memory.h"

/* Refuses a job that needs more than the limit. */
hybem_status hybem_check_memory(const hybem_forecast *forecast, double bytes, double limit,
                                const char *field, hybem_error *err);

#endif
