#include "equations/layers.h"

#include "base/fail.h"

static int power_of(const hybem_setup *setup, const hybem_kernel *kernel)
{
    return (hybem_plane_exists(&setup->mesh->wall) ? kernel->image : kernel)->power;
}

hybem_status hybem_layers_init(hybem_layers *layers, const hybem_setup *setup,
                               hybem_layer_choice choice, const hybem_scheme *scheme,
                               hybem_stage stage, hybem_error *err)
{
    const bool matrix = choice == HYBEM_MATRIX_LAYERS, given = choice == HYBEM_GIVEN_LAYERS,
               unknown = matrix || choice == HYBEM_UNKNOWN_LAYERS;
    const hybem_integrand fluxes = {
        .power = power_of(setup, setup->physics->single_layer[HYBEM_PRIMARY]),
        .active = unknown ? setup->dirichlet
                  : given ? setup->neumann
                          : NULL,
        .repeated = matrix,
        .shared = matrix && setup->congruent};
    const hybem_integrand dipoles = {
        .power = power_of(setup, setup->physics->double_layer[HYBEM_PRIMARY]),
        .source = hybem_model_has_source(setup->model) ? &setup->conditions.source : NULL,
        .active = unknown ? setup->neumann : setup->has_dipoles,
        .repeated = matrix};
    *layers = (hybem_layers){.setup = setup};
    if (!given || setup->any_neumann)
        HYBEM_TRY(hybem_far_init(&layers->fluxes, setup->space, scheme, fluxes, stage, err));
    if (unknown ? setup->any_neumann : setup->model->varies)
        HYBEM_TRY(hybem_far_init(&layers->dipoles, hybem_dipole_space(setup), scheme, dipoles,
                                 stage, err));
    return HYBEM_OK;
}

hybem_status hybem_layers_init_accurate(hybem_layers *layers, const hybem_setup *setup,
                                        hybem_layer_choice choice, double tolerance,
                                        hybem_error *err)
{
    const hybem_scheme scheme = {HYBEM_SCHEME_AUTO, .tolerance = tolerance};
    HYBEM_TRY(hybem_layers_init(layers, setup, choice, &scheme, (hybem_stage){0}, err));
    hybem_layers_speed_up(layers, HYBEM_OPERATOR_AUTO, tolerance / 10);
    return HYBEM_OK;
}

void hybem_layers_speed_up(hybem_layers *layers, hybem_operator_kind kind, double tolerance)
{
    if (kind != HYBEM_OPERATOR_AUTO && kind != HYBEM_OPERATOR_FAST)
        return;
    layers->fluxes.fast.tolerance = layers->dipoles.fast.tolerance = tolerance;
    layers->fluxes.fast.always = layers->dipoles.fast.always = kind == HYBEM_OPERATOR_FAST;
}

void hybem_layers_free(hybem_layers *layers)
{
    hybem_far_free(&layers->fluxes);
    hybem_far_free(&layers->dipoles);
}

int hybem_layer_terms(const hybem_layers *layers, hybem_field_kind kind,
                      hybem_layer_term terms[HYBEM_MOST_LAYER_TERMS])
{
    const hybem_physics *physics = layers->setup->physics;
    const hybem_layer_term both[2] = {
        {&layers->fluxes, physics->single_layer[kind], physics->single_layer_signs[kind]},
        {&layers->dipoles, physics->double_layer[kind], 1}};
    int count = 0;
    for (const hybem_layer_term *own = both; own < both + 2; own++) {
        if (own->far->first)
            terms[count++] = *own;
        if (own->far->first && hybem_plane_exists(&layers->setup->mesh->wall))
            terms[count++] = (hybem_layer_term){own->far, own->kernel->image, own->sign};
    }
    return count;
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
            some.density.fields =
                potential.density.fields + (size_t)rhs * some.kernel->columns * space->count;
        status = hybem_potential_evaluate(
            far, &some, hybem_stage_part(stage, NULL, 1.0 * turn / turns, (turn + 1.0) / turns),
            err);
        for (size_t i = 0; i < some.density.rhs_count * length; i++)
            potential.out[rhs * length + i] += factor * some.out[i];
    }
    free(some.out);
    return status;
}

void hybem_dipole_formula(const void *user, int element, vec3 x, vec3 normal, double *values)
{
    const hybem_setup *setup = user;
    const vec3 dipole =
        hybem_dipole_is_formula(setup, element)
            ? hybem_given_at(&setup->conditions, setup->mesh, setup->regions[element],
                             (hybem_spot){element, x, normal})
            : v3(0, 0, 0);
    hybem_field_put(values, setup->physics->components, dipole);
}

hybem_status hybem_layers_add(const hybem_layers *layers, const hybem_fields *fields,
                              hybem_field_kind kind, int rhs_count, const hybem_target *targets,
                              int count, double *out, hybem_stage stage, hybem_error *err)
{
    const hybem_physics *physics = layers->setup->physics;
    const double middle = layers->dipoles.first ? 0.5 : 1;
    hybem_potential potential = {physics->single_layer[kind],
                                 {rhs_count, .fields = fields->fluxes},
                                 targets,
                                 .count = count};
    potential.out = out;
    if (layers->fluxes.first)
        HYBEM_TRY(hybem_layer_add(&layers->fluxes, potential,
                                  physics->single_layer_signs[kind] / physics->kappa,
                                  hybem_stage_part(stage, NULL, 0, middle), err));
    if (!layers->dipoles.first)
        return HYBEM_OK;
    const hybem_function formula = {1, hybem_dipole_formula, layers->setup};
    potential.kernel = physics->double_layer[kind];
    potential.density = fields->dipoles ? (hybem_density){1, .fields = fields->dipoles}
                                        : (hybem_density){1, .function = &formula};
    return hybem_layer_add(&layers->dipoles, potential, 1 / physics->kappa,
                           hybem_stage_part(stage, NULL, middle, 1), err);
}
