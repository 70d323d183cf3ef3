#include "physics/stokes/layers.h"

#include "base/fail.h"
#include "kernels/stokes.h"

static int power_of(const hybem_solution *solution, const hybem_kernel *id)
{
    return (hybem_plane_exists(&solution->discretisation.mesh.wall) ? id->image : id)->power;
}

hybem_status hybem_force_layer_init(hybem_far *far, const hybem_solution *solution,
                                    const hybem_scheme *scheme, hybem_integrand use,
                                    hybem_stage stage, hybem_error *err)
{
    use.power = power_of(solution, &hybem_stokeslet);
    return hybem_far_init(far, &solution->discretisation.space, scheme, use, stage, err);
}

hybem_status hybem_slip_layer_init(hybem_far *far, const hybem_solution *solution,
                                   const hybem_scheme *scheme, hybem_integrand use,
                                   hybem_stage stage, hybem_error *err)
{
    const hybem_motion *point = &solution->conditions.point_force;
    use.power = power_of(solution, &hybem_stresslet);
    use.source = point->rigid ? NULL : &point->position;
    return hybem_far_init(far,
                          solution->plain.mesh ? &solution->plain : &solution->discretisation.space,
                          scheme, use, stage, err);
}

hybem_status hybem_layers_init(hybem_layers *layers, const hybem_solution *solution,
                               double tolerance, hybem_error *err)
{
    const hybem_scheme scheme = {HYBEM_SCHEME_AUTO, .tolerance = tolerance};
    *layers = (hybem_layers){.solution = solution};
    HYBEM_TRY(hybem_force_layer_init(&layers->forces, solution, &scheme, (hybem_integrand){0},
                                     (hybem_stage){0}, err));
    if (solution->conditions.varies)
        HYBEM_TRY(hybem_slip_layer_init(&layers->slips, solution, &scheme,
                                        (hybem_integrand){.active = solution->slipping},
                                        (hybem_stage){0}, err));
    hybem_layers_speed_up(layers, tolerance / 10, false);
    return HYBEM_OK;
}

void hybem_layers_speed_up(hybem_layers *layers, double tolerance, bool always)
{
    layers->forces.fast.tolerance = layers->slips.fast.tolerance = tolerance;
    layers->forces.fast.always = layers->slips.fast.always = always;
}

void hybem_layers_free(hybem_layers *layers)
{
    hybem_far_free(&layers->forces);
    hybem_far_free(&layers->slips);
}

hybem_status hybem_layer_add(const hybem_far *far, hybem_potential potential, double factor,
                             hybem_stage stage, hybem_error *err)
{
    const hybem_space *space = far->planner.space;
    const int rhs_count = potential.density.rhs_count,
              kernels = 1 + hybem_plane_exists(&space->mesh->wall);
    const size_t length = (size_t)potential.kernel->rows * potential.count;
    hybem_potential some = potential;
    if (!HYBEM_NEW(some.out, min_int(rhs_count, HYBEM_RHS_AT_ONCE) * length))
        return HYBEM_NO_MEMORY(err);
    hybem_status status = HYBEM_OK;
    const int turns = (rhs_count + HYBEM_RHS_AT_ONCE - 1) / HYBEM_RHS_AT_ONCE * kernels;
    for (int turn = 0; status == HYBEM_OK && turn < turns; turn++) {
        const int rhs = turn / kernels * HYBEM_RHS_AT_ONCE;
        some.kernel = turn % kernels ? potential.kernel->image : potential.kernel;
        some.density.rhs_count = min_int(HYBEM_RHS_AT_ONCE, rhs_count - rhs);
        if (potential.density.fields)
            some.density.fields = potential.density.fields + 3 * (size_t)rhs * space->count;
        status = hybem_potential_evaluate(
            far, &some, hybem_stage_part(stage, NULL, 1.0 * turn / turns, (turn + 1.0) / turns),
            err);
        for (size_t i = 0; i < some.density.rhs_count * length; i++)
            potential.out[rhs * length + i] += factor * some.out[i];
    }
    free(some.out);
    return status;
}

void hybem_given_slip(const void *user, int element, vec3 x, vec3 normal, double *values)
{
    const hybem_solution *solution = user;
    v3_store(values,
             !hybem_slip_is_formula(solution, element)
                 ? v3(0, 0, 0)
                 : hybem_given_at(&solution->conditions, &solution->discretisation.mesh,
                                  solution->regions[element], (hybem_spot){element, x, normal}));
}

hybem_status hybem_layers_add(const hybem_layers *layers, bool pressure, int rhs_count,
                              const hybem_target *targets, int count, double *out,
                              hybem_stage stage, hybem_error *err)
{
    const hybem_solution *solution = layers->solution;
    const double share = 1 / (8 * HYBEM_PI), middle = layers->slips.first ? 0.5 : 1;
    hybem_potential potential = {pressure ? &hybem_stokeslet_pressure : &hybem_stokeslet,
                                 {rhs_count, .fields = solution->tractions},
                                 targets,
                                 .count = count};
    potential.out = out;
    if (layers->forces.first)
        HYBEM_TRY(hybem_layer_add(&layers->forces, potential, pressure ? share : -share,
                                  hybem_stage_part(stage, NULL, 0, middle), err));
    if (!layers->slips.first || !solution->conditions.varies)
        return HYBEM_OK;
    /* Splines do not hold the slip, which there is a point force's. */
    const hybem_function given = {1, hybem_given_slip, solution};
    potential.kernel = pressure ? &hybem_stresslet_pressure : &hybem_stresslet;
    potential.density = solution->plain.mesh ? (hybem_density){1, .fields = solution->slips}
                                             : (hybem_density){1, .function = &given};
    return hybem_layer_add(&layers->slips, potential, share,
                           hybem_stage_part(stage, NULL, middle, 1), err);
}
