#include "physics/stokes/resistance.h"

#include <string.h>

#include "base/fail.h"
#include "equations/load_matrix.h"
#include "physics/stokes/suspension.h"
#include "solvers/lu.h"

void hybem_modes_about(const hybem_body *body, vec3 point, double modes[HYBEM_MODES][HYBEM_MODES])
{
    const vec3 arm = v3_scale(1 / body->size, v3_sub(point, body->middle));
    for (int m = 0; m < HYBEM_MODES; m++) {
        const vec3 spin = v3(m == 3, m == 4, m == 5);
        v3_store(modes[m], v3_add(v3(m == 0, m == 1, m == 2), v3_cross(arm, spin)));
        v3_store(modes[m] + 3, spin);
    }
}

/* One body's rows and then its columns, from its middle to `point` and into the user's units. The
 * modes about the point are the rows of B = [I 0; A I], so R becomes B R B^T and M becomes
 * B^-T M B^-1. */
static void move_to_point(const hybem_solution *solution, int index, vec3 point, double *matrix,
                          bool mobility)
{
    const size_t n = HYBEM_MODES * (size_t)hybem_driven_count(solution->setup.model),
                 steps[2] = {n, 1};
    const hybem_body *body =
        &solution->setup.mesh->bodies[hybem_driven_body(solution->setup.model, index)];
    double modes[HYBEM_MODES][HYBEM_MODES];
    hybem_modes_about(body, point, modes);
    for (size_t k = 0; k < 2; k++) {
        const size_t step = steps[k];
        for (size_t line = 0; line < n; line++) {
            double *six = matrix + (size_t)index * HYBEM_MODES * step + line * steps[1 - k];
            for (size_t i = 0; i < 3; i++)
                for (size_t j = 3; j < HYBEM_MODES; j++)
                    six[(mobility ? i : j) * step] +=
                        modes[j][i] * (mobility ? -six[j * step] : six[i * step]);
            for (size_t i = 0; i < HYBEM_MODES; i++) {
                const double unit =
                    sqrt(solution->setup.model->coefficient) * (i < 3 ? 1 : body->size);
                six[i * step] *= mobility ? 1 / unit : unit;
            }
        }
    }
}

/* The point where a force moves the body least, on average. With the mobility M of the modes, the
 * trace of its translation block at r is  t + 2 g . r + r . (tr(M_rr) I - M_rr) r. */
static hybem_status find_center(hybem_solution *solution, double m[HYBEM_MODES][HYBEM_MODES],
                                vec3 *point, hybem_error *err)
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
    const hybem_body *body = solution->setup.mesh->bodies;
    *point = v3_step(body->middle, body->size, v3_load(center));
    solution->summary.hydrodynamic_radius =
        1 / (2 * HYBEM_PI * (trace + v3_dot(v3_load(slope), v3_load(center))));
    return HYBEM_OK;
}

/* What a body alone in open fluid has, from its matrices about its middle. Moved back from a far
 * center, they would lose the square of its distance in sizes to cancellation. */
static hybem_status conclude_lone(hybem_solution *solution, const double *resistance,
                                  double mobility[HYBEM_MODES][HYBEM_MODES], hybem_error *err)
{
    hybem_solution_summary *summary = &solution->summary;
    vec3 center;
    HYBEM_TRY(find_center(solution, mobility, &center, err));
    v3_store(summary->center_of_mobility, hybem_to_world(&solution->setup.mesh->placement, center));
    double *moved[2] = {(double *)summary->at_center_of_mobility.resistance,
                        (double *)summary->at_center_of_mobility.mobility};
    for (int k = 0; k < 2; k++) {
        memcpy(moved[k], k ? (double *)mobility : resistance, sizeof summary->resistance);
        move_to_point(solution, 0, center, moved[k], k == 1);
    }
    return hybem_intrinsic_viscosities(solution, mobility, err);
}

static void conclude_not_lone(hybem_solution_summary *summary)
{
    summary->hydrodynamic_radius = NAN;
    summary->intrinsic_viscosity = summary->intrinsic_viscosity_brownian = NAN;
    v3_store(summary->center_of_mobility, v3(NAN, NAN, NAN));
    for (int i = 0; i < HYBEM_MODES; i++)
        for (int j = 0; j < HYBEM_MODES; j++)
            summary->at_center_of_mobility.resistance[i][j] =
                summary->at_center_of_mobility.mobility[i][j] = NAN;
}

/* The inverse is taken about the bodies' middles, where it is well conditioned, and then moved. */
hybem_status hybem_resistance_conclude(hybem_solution *solution, hybem_error *err)
{
    const int n = HYBEM_MODES * hybem_driven_count(solution->setup.model);
    const size_t size = (size_t)n * n;
    free(solution->results.matrices);
    double *resistance = HYBEM_NEW(solution->results.matrices, 3 * size);
    if (!resistance)
        return HYBEM_NO_MEMORY(err);
    double *mobility = resistance + size, *factors = mobility + size;
    for (int k = 0; k < n * n; k++) {
        resistance[k] = factors[k] = -*hybem_matrix_load(&solution->fields, k % n, k / n);
        mobility[k] = k / n == k % n;
    }
    HYBEM_TRY(hybem_lu_solve(n, factors, false, n, mobility, err));
    hybem_solution_summary *summary = &solution->summary;
    if (solution->setup.rhs_count > n)
        HYBEM_TRY(conclude_lone(solution, resistance, (double(*)[HYBEM_MODES])mobility, err));
    else
        conclude_not_lone(summary);
    for (int index = 0; index < hybem_driven_count(solution->setup.model); index++) {
        const vec3 pivot =
            solution->setup.mesh->bodies[hybem_driven_body(solution->setup.model, index)].pivot;
        move_to_point(solution, index, pivot, resistance, false);
        move_to_point(solution, index, pivot, mobility, true);
    }
    for (int i = 0; i < HYBEM_MODES; i++)
        for (int j = 0; j < HYBEM_MODES; j++) {
            summary->resistance[i][j] = resistance[i * n + j];
            summary->mobility[i][j] = mobility[i * n + j];
        }
    return HYBEM_OK;
}
