#include "stokes/resistance.h"

#include "base/fail.h"
#include "solvers/lu.h"

void hybem_orthonormal_modes(const hybem_solution *solution, hybem_mix modes[HYBEM_MODES])
{
    for (int m = 0; m < HYBEM_MODES; m++) {
        modes[m] = (hybem_mix){{0}};
        modes[m].share[m] = 1;
        for (int k = 0; k <= m; k++) {
            const double overlap = -hybem_load_on(solution, &modes[m], &modes[k]);
            for (int c = 0; c <= k; c++)
                modes[m].share[c] = k < m ? modes[m].share[c] - overlap * modes[k].share[c]
                                          : modes[m].share[c] / sqrt(fabs(overlap));
        }
    }
}

/* The point where a force moves the body least, on average. With the mobility M of the modes, the
 * trace of its translation block at r is  t + 2 g . r + r . (tr(M_rr) I - M_rr) r. */
static hybem_status find_center(hybem_solution *solution, double m[HYBEM_MODES][HYBEM_MODES],
                                hybem_error *err)
{
    double form[3][3], slope[3], center[3], trace = 0;
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        slope[i] = (m[j][3 + k] + m[3 + k][j] - m[k][3 + j] - m[3 + j][k]) / 2;
        center[i] = -slope[i];
        trace += m[i][i];
        for (int l = 0; l < 3; l++)
            form[i][l] =
                (i == l) * (m[3][3] + m[4][4] + m[5][5]) - (m[3 + i][3 + l] + m[3 + l][3 + i]) / 2;
    }
    HYBEM_TRY(hybem_lu_solve(3, (double *)form, false, 1, center, err));
    hybem_solution_summary *summary = &solution->summary;
    summary->hydrodynamic_radius =
        1 / (2 * HYBEM_PI * (trace + v3_dot(v3_load(slope), v3_load(center))));
    v3_store(
        summary->center_of_mobility,
        hybem_to_world(&solution->body.mesh.placement, v3_scale(solution->size, v3_load(center))));
    return HYBEM_OK;
}

/* The inverse is taken about the body's middle, where it is well conditioned, and then moved. */
hybem_status hybem_resistance_conclude(hybem_solution *solution, hybem_error *err)
{
    double own[HYBEM_MODES][HYBEM_MODES], inverse[HYBEM_MODES][HYBEM_MODES];
    for (int i = 0; i < HYBEM_MODES; i++)
        for (int j = 0; j < HYBEM_MODES; j++) {
            own[i][j] = -solution->loads[j][i];
            inverse[i][j] = i == j;
        }
    HYBEM_TRY(
        hybem_lu_solve(HYBEM_MODES, (double *)own, false, HYBEM_MODES, (double *)inverse, err));
    /* The modes are the rows of B = [I 0; A I], so R becomes B R B^T and M becomes B^-T M B^-1. */
    hybem_mix modes[HYBEM_MODES];
    hybem_pivot_modes(solution, modes);
    double back[HYBEM_MODES][HYBEM_MODES];
    for (int i = 0; i < HYBEM_MODES; i++)
        for (int k = 0; k < HYBEM_MODES; k++)
            back[i][k] = i == k ? 1 : -modes[k].share[i];
    hybem_solution_summary *summary = &solution->summary;
    for (int i = 0; i < HYBEM_MODES; i++)
        for (int j = 0; j < HYBEM_MODES; j++) {
            const double unit = solution->viscosity * pow(solution->size, (i >= 3) + (j >= 3));
            summary->resistance[i][j] = -unit * hybem_load_on(solution, &modes[j], &modes[i]);
            summary->mobility[i][j] = 0;
            for (int k = 0; k < HYBEM_MODES; k++)
                for (int l = 0; l < HYBEM_MODES; l++)
                    summary->mobility[i][j] += back[i][k] * inverse[k][l] * back[j][l] / unit;
        }
    return find_center(solution, inverse, err);
}
