#include "physics/stokes/stokes.h"

#include "base/fail.h"
#include "kernels/stokes.h"
#include "physics/stokes/exact.h"
#include "physics/stokes/free_term.h"
#include "physics/stokes/loads.h"
#include "physics/stokes/outputs.h"
#include "physics/stokes/read.h"
#include "physics/stokes/reference_point.h"
#include "physics/stokes/resistance.h"
#include "physics/stokes/surface_picture.h"

/* p = -t . n + 2 eta n . grad v . n, and the last is minus the divergence along the surface. */
static vec3 pressure_of(vec3 traction, vec3 normal, const mat3 *gradient)
{
    const double divergence = gradient->row[0].x + gradient->row[1].y + gradient->row[2].z;
    return v3(-2 * divergence - v3_dot(traction, normal), 0, 0);
}

static hybem_status report(hybem_solution *solution, hybem_error *err)
{
    return solution->setup.model->matrix ? hybem_resistance_conclude(solution, err)
                                         : hybem_loads_report(solution, err);
}

static hybem_status conclude(hybem_solution *solution, hybem_error *err)
{
    hybem_probe *probes = solution->results.probe_records;
    for (int k = 0; k < solution->setup.model->probe_count; k++) {
        const hybem_point_values *own = &solution->results.probes[k];
        probes[k] = (hybem_probe){own->location, .pressure = own->values[HYBEM_AUXILIARY].x,
                                  .errors = {own->errors[0], own->errors[1]}, own->on_edge};
        v3_store(probes[k].velocity, own->values[HYBEM_PRIMARY]);
    }
    hybem_loads_bound_container(solution);
    return hybem_warn_of_far_origins(solution) ? hybem_stokes_true_errors(solution, err)
                                               : HYBEM_NO_MEMORY(err);
}

const hybem_physics hybem_stokes = {
    .components = 3,
    .single_layer = {&hybem_stokeslet, &hybem_stokeslet_pressure},
    .double_layer = {&hybem_stresslet, &hybem_stresslet_pressure},
    .single_layer_signs = {-1, 1},
    .kappa = 8 * HYBEM_PI,
    .sphere_load = 6 * HYBEM_PI,
    .incompressible = true,
    .basis = hybem_stokes_basis,
    .modes = HYBEM_MODES,
    .moments = HYBEM_MODES + HYBEM_STRAINS,
    .words = {.medium = "fluid",
              .fields = {"velocity", "pressure"},
              .flux = "traction",
              .relative = "slip",
              .region_loads = "force and torque",
              .modes = "rigid motion",
              .mean = "motion",
              .mode_loads = {"force along x", "force along y", "force along z", "torque along x",
                             "torque along y", "torque along z"},
              .source = "point force",
              .source_field = "/boundary/point_force",
              .matrix = "resistance"},
    .free_term = hybem_free_term,
    .source_field = hybem_point_force_velocity,
    .auxiliary = pressure_of,
    .read = hybem_stokes_read,
    .read_body = hybem_stokes_read_body,
    .body_size = sizeof(hybem_body_result),
    .region_size = sizeof(hybem_region_result),
    .probe_size = sizeof(hybem_probe),
    .whole_size = sizeof(hybem_exact_flow),
    .report = report,
    .list_outputs = hybem_stokes_list_outputs,
    .conclude = conclude,
    .draw_surface = hybem_stokes_draw_surface,
};

const hybem_body_result *hybem_solution_body(const hybem_solution *solution, int index)
{
    return hybem_body_record(solution, &hybem_stokes, index);
}

const hybem_region_result *hybem_solution_region(const hybem_solution *solution, int body,
                                                 int region)
{
    return hybem_region_record(solution, &hybem_stokes, body, region);
}

const hybem_probe *hybem_solution_probe(const hybem_solution *solution, int index)
{
    return hybem_probe_record(solution, &hybem_stokes, index);
}

int hybem_solution_resistance(const hybem_solution *solution, const double **resistance,
                              const double **mobility)
{
    const hybem_model *model = solution->setup.model;
    const bool has = model->matrix && model->physics == &hybem_stokes;
    const size_t rows = has ? HYBEM_MODES * (size_t)hybem_driven_count(model) : 0;
    *resistance = has ? solution->results.matrices : NULL;
    *mobility = has ? solution->results.matrices + rows * rows : NULL;
    return (int)rows;
}
