/* The equations on agglomerates, where every body only moves as a whole. The unknowns are the
 * strengths F, which are the integrals of q, and for the free bodies mu, which is kappa times the
 * motion. With the matrix S and those bodies' modes B,
 *
 *   S F + B mu = b,   B^T F = the loads that are given
 *
 * For a driven body b is kappa (background - motion), and for a free one kappa background. The
 * adjoint problems have the same form. */
#ifndef HYBEM_EQUATIONS_AGGLOMERATED_SYSTEM_H
#define HYBEM_EQUATIONS_AGGLOMERATED_SYSTEM_H

#include "equations/fields.h"
#include "operators/agglomerated/matrix.h"

/* One right-hand side on one body. */
typedef struct {
    hybem_linear_field value;       /* b, as a function of the arm */
    double loads[HYBEM_MAX_MODES];  /* if the body is free */
    double motion[HYBEM_MAX_MODES]; /* mu, as far as it is known */
} hybem_body_drive;

/* Right-hand sides with their solutions. Starts zeroed. */
typedef struct {
    int count;
    hybem_body_drive *bodies; /* [rhs * body_count + body] */
    /* Laid out as the field of operators/agglomerated/field.h, at the samples: */
    double *sampled; /* what b has besides the linear fields, or NULL */
    double *residuals;
    /* Laid out as strengths: */
    double *strengths;
    double *means;    /* of the residuals */
    double *leftover; /* what the solve for a change has left of those */
} hybem_drives;

bool hybem_drives_init(hybem_drives *drives, const hybem_setup *setup, int count);
void hybem_drives_free(hybem_drives *drives);

/* Starts zeroed. */
typedef struct {
    const hybem_setup *setup;
    const hybem_agglomeration *all;
    hybem_samples *samples;
    hybem_agglomerated_matrix matrix;
    mat3 *inverses; /* of the diagonal D, which is the preconditioner */
    /* By body, if it is free: the inverse of B^T D^-1 B. */
    double (*projectors)[HYBEM_MAX_MODES * HYBEM_MAX_MODES];
    double shift; /* a further share of D that the matrix has needed to be positive definite */
    hybem_solver_report report;
} hybem_agglomerated_system;

/* Each seed takes other samples. For `fine` see operators/agglomerated/matrix.h. */
hybem_status hybem_agglomerated_system_init(hybem_agglomerated_system *system,
                                            const hybem_setup *setup, int seed, bool fine,
                                            hybem_stage stage, hybem_error *err);
void hybem_agglomerated_system_free(hybem_agglomerated_system *system);

/* As in solvers/cg.h. */
typedef struct {
    double relative, least_energy;
} hybem_energy_tolerance;

/* Adds the means of values at the samples, which are laid out as the residuals are. */
void hybem_add_sample_means(const hybem_agglomerated_system *system, int rhs_count,
                            const double *sampled, double *means);
/* The means of b, laid out as strengths. */
void hybem_drives_means(const hybem_agglomerated_system *system, const hybem_drives *drives,
                        double *means);
/* Solves with the approximate matrix, from the strengths that the drives hold.
 */
hybem_status hybem_drives_solve(hybem_agglomerated_system *system, hybem_drives *drives,
                                hybem_energy_tolerance tolerance, hybem_stage stage,
                                hybem_error *err);
/* Sets `change` to the strengths that the residuals' means call for. The motions follow at once;
 * the strengths stay. */
hybem_status hybem_drives_find_change(hybem_agglomerated_system *system, hybem_drives *drives,
                                      hybem_energy_tolerance tolerance, double *change,
                                      hybem_stage stage, hybem_error *err);

#endif
