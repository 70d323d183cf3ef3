/* Between a problem's fields and outputs, and the right-hand sides on agglomerates. */
#ifndef HYBEM_ADAPT_AGGLOMERATED_DRIVES_H
#define HYBEM_ADAPT_AGGLOMERATED_DRIVES_H

#include "adapt/adjoint.h"
#include "equations/agglomerated/system.h"

/* The fields' own right-hand sides come first. With `mixes`, a matrix row by row, each drive is
 * that combination of them. */
void hybem_drives_from_fields(hybem_drives *drives, const hybem_fields *fields,
                              const double *mixes);
/* Sets the fluxes, the free bodies' motions and the loads. `unmixes` is the inverse of those mixes,
 * and `change`, if not NULL, is added to the strengths. */
void hybem_drives_to_fields(const hybem_drives *drives, const double *change, const double *unmixes,
                            hybem_fields *fields);

/* The adjoint problems of the groups follow the one right-hand side of the fields. */
hybem_status hybem_drives_add_adjoints(hybem_drives *drives,
                                       const hybem_agglomerated_system *system,
                                       const hybem_solution *solution, const hybem_outputs *outputs,
                                       const hybem_adjoints *adjoints, hybem_error *err);
/* Changes a body's loads and motion as little as is needed to add changes[rhs] to the output of
 * each of its adjoint problems. No two outputs may share one. */
hybem_status hybem_drives_shift_outputs(const hybem_drives *drives, const double *changes, int body,
                                        hybem_range rhs, hybem_fields *fields, hybem_error *err);

#endif
