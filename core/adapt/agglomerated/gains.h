/* What finer agglomerates would gain. Galerkin's solution maximises 2 F . b - F . S F, so its error
 * is the energy that all further functions would add. A wavelet w within an agglomerate adds
 *
 *   (int w . r)^2 / (w . S w)
 *
 * with the residual r, and the wavelets are nearly orthogonal in that energy. Between two
 * right-hand sides the square becomes a product, so the gains form a matrix. */
#ifndef HYBEM_ADAPT_AGGLOMERATED_GAINS_H
#define HYBEM_ADAPT_AGGLOMERATED_GAINS_H

#include "equations/agglomerated/residuals.h"

/* The wavelets, and then the function that tells the layers of a folded stratum apart. */
enum { HYBEM_GAIN_FUNCTIONS = HYBEM_WAVELETS + 1 };

/* Starts zeroed. */
typedef struct {
    int rhs_count,
        rows;       /* an agglomerate has this many rows: one for each function and component */
    double *matrix; /* the sum over all agglomerates */
    /* The gains that the error is judged by. They hold only a small part of those of thin plates,
     * which are known well, and all of those of roughness, which are not. Then their roots, with
     * their signs:
     * [(agglomerate * rows + row) * rhs_count + rhs] */
    double *doubtful, *roots;
    /* [agglomerate * rhs_count + rhs]: the variance of the mean residual, from sampling it */
    double *variances;
} hybem_gains;

/* From the drives' residuals. All is doubtful unless the gains will be `anticipated`, which is to
 * say added to the results. */
hybem_status hybem_gains_find(hybem_gains *gains, const hybem_agglomerated_system *system,
                              const hybem_drives *drives, bool anticipated, hybem_error *err);
void hybem_gains_free(hybem_gains *gains);

/* An agglomerate's gain, summed over some right-hand sides. */
double hybem_gain_of(const hybem_gains *gains, int e, hybem_range rhs);

#endif
