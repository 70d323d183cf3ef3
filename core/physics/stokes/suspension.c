#include "physics/stokes/suspension.h"

#include "base/fail.h"
#include "equations/load_matrix.h"
#include "solvers/lu.h"

/* The free body in each of the five strains. */
typedef struct {
    double spin[3][HYBEM_STRAINS]; /* h: its angular velocity */
    double stress;                 /* the sum of each strain times the stresslet that it causes */
} free_response;

static free_response respond(const hybem_solution *solution,
                             double mobility[HYBEM_MODES][HYBEM_MODES])
{
    free_response response = {0};
    for (int k = 0; k < HYBEM_STRAINS; k++) {
        const int strain = HYBEM_MODES + k;
        response.stress -= *hybem_matrix_load(&solution->fields, strain, strain);
        for (int i = 0; i < HYBEM_MODES; i++) {
            double motion = 0;
            for (int j = 0; j < HYBEM_MODES; j++)
                motion += mobility[i][j] * *hybem_matrix_load(&solution->fields, strain, j);
            response.stress -= *hybem_matrix_load(&solution->fields, i, strain) * motion;
            if (i >= 3)
                response.spin[i - 3][k] = motion;
        }
    }
    return response;
}

/* J_a, the rate at which turning about the axis a changes strain l into strain k:
 * E_k : (W E_l - E_l W) = 2 E_k : W E_l, where W x = e_a cross x. */
static void find_generators(double generators[3][HYBEM_STRAINS][HYBEM_STRAINS])
{
    for (int a = 0; a < 3; a++)
        for (int k = 0; k < HYBEM_STRAINS; k++)
            for (int l = 0; l < HYBEM_STRAINS; l++) {
                generators[a][k][l] = 0;
                for (int i = 0; i < 3; i++)
                    generators[a][k][l] +=
                        2 * v3_cross(hybem_strain(l)->row[i], hybem_strain(k)->row[i]).at[a];
            }
}

/* In the space of orientations, the strain e (in the body's axes) drives a flow whose divergence is
 * c . e, with c = sum J_a h_a. Rotational diffusion acts on such functions as kT A, with
 * A = sum M_ab J_a^T J_b and the rotational mobility M. The density of orientations thus changes by
 * the share -(kT A)^-1 c . e, and the Brownian stress is kT c times that. So the temperature
 * cancels, and c . A^-1 c is added to the viscous sum. Neither h nor M depends on the point that
 * the modes refer to. */
static hybem_status brownian_stress(const free_response *response,
                                    double mobility[HYBEM_MODES][HYBEM_MODES], double *stress,
                                    hybem_error *err)
{
    double generators[3][HYBEM_STRAINS][HYBEM_STRAINS];
    double diffusion[HYBEM_STRAINS][HYBEM_STRAINS] = {{0}};
    double divergence[HYBEM_STRAINS] = {0}, density[HYBEM_STRAINS];
    find_generators(generators);
    for (int k = 0; k < HYBEM_STRAINS; k++) {
        for (int l = 0; l < HYBEM_STRAINS; l++)
            for (int a = 0; a < 3; a++) {
                divergence[k] += generators[a][k][l] * response->spin[a][l];
                for (int b = 0; b < 3; b++)
                    for (int j = 0; j < HYBEM_STRAINS; j++)
                        diffusion[k][l] +=
                            mobility[3 + a][3 + b] * generators[a][j][k] * generators[b][j][l];
            }
        density[k] = divergence[k];
    }
    HYBEM_TRY(hybem_lu_solve(HYBEM_STRAINS, (double *)diffusion, false, 1, density, err));
    *stress = 0;
    for (int k = 0; k < HYBEM_STRAINS; k++)
        *stress += divergence[k] * density[k];
    return HYBEM_OK;
}

/* The mean over all orientations is that over the five strains, and [eta] is per 2 eta V E. */
hybem_status hybem_intrinsic_viscosities(hybem_solution *solution,
                                         double mobility[HYBEM_MODES][HYBEM_MODES],
                                         hybem_error *err)
{
    const hybem_body *body = solution->setup.mesh->bodies;
    const double unit = body->size * body->size / (2 * HYBEM_STRAINS * body->volume);
    const free_response response = respond(solution, mobility);
    double brownian = 0;
    HYBEM_TRY(brownian_stress(&response, mobility, &brownian, err));
    solution->summary.intrinsic_viscosity = unit * response.stress;
    solution->summary.intrinsic_viscosity_brownian = unit * (response.stress + brownian);
    return HYBEM_OK;
}
