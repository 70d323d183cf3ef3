#include "adapt/outputs.h"

#include "base/fail.h"

double hybem_norm(const double *values, int length)
{
    double norm = 0;
    for (int k = 0; k < length; k++)
        norm = hypot(norm, values[k]);
    return norm;
}

/* The background and w at a body: what drives the medium there besides the body's own motion.
 * Beside a point source w has no bound, and says nothing of the loads. */
static double forcing_at(const hybem_solution *solution, int b)
{
    const hybem_body *body = &solution->setup.mesh->bodies[b];
    double magnitude =
        hybem_model_has_source(solution->setup.model) ? 0 : solution->results.bodies[b].peak_dipole;
    for (int c = 0; c < 3; c++) {
        const vec3 x = v3_step(body->middle, body->size, v3(c == 0, c == 1, c == 2));
        magnitude = max2(magnitude, v3_norm(hybem_background_at(&solution->fields, 0, x)));
    }
    return magnitude;
}

static double magnitude_of(const hybem_solution *solution, int b)
{
    const hybem_physics *physics = solution->setup.physics;
    const hybem_body_state *state = hybem_state_of(&solution->fields, 0, b);
    const hybem_body *body = &solution->setup.mesh->bodies[b];
    const double loads = body->container ? 0 : hybem_norm(state->loads, physics->modes);
    return max2(forcing_at(solution, b), max2(hybem_norm(state->motion, physics->modes),
                                              loads / (physics->sphere_load * body->size)));
}

/* The greatest magnitude of the other bodies. A smaller one counts with the magnitude that gives
 * this one as much energy. */
static double magnitude_of_others(const hybem_mesh *mesh, const double *magnitudes, int b)
{
    double magnitude = 0;
    for (int c = 0; c < mesh->body_count; c++)
        if (c != b && !(magnitudes[c] <= magnitude))
            magnitude =
                max2(magnitude,
                     magnitudes[c] * min2(1, sqrt(mesh->bodies[c].size / mesh->bodies[b].size)));
    return magnitude;
}

void hybem_outputs_add(hybem_outputs *outputs, hybem_output output)
{
    if (HYBEM_RESERVE(outputs->items, outputs->capacity, outputs->count + 1))
        outputs->items[outputs->count++] = output;
    else
        outputs->out_of_memory = true;
}

static void add_probe(hybem_outputs *outputs, hybem_solution *solution, int k)
{
    hybem_point_values *probe = &solution->results.probes[k];
    const int e = probe->host.element;
    const bool given = e >= 0 && solution->setup.dirichlet[e] &&
                       solution->setup.roles[solution->setup.mesh->elements[e].body] != HYBEM_FREE;
    const double scales[2] = {solution->results.peak_value,
                              solution->setup.model->coefficient * hybem_flux_scale(solution)};
    for (int kind = 0; kind < 2 - probe->on_edge && probe->location != HYBEM_IN_BODY; kind++) {
        const int rows = solution->setup.physics->single_layer[kind]->rows;
        const int components = kind == HYBEM_PRIMARY && given ? 0 : rows;
        hybem_outputs_add(outputs, (hybem_output){k, HYBEM_NO_REGION, components, NULL,
                                                  scales[kind], 0, probe->values[kind].at, rows,
                                                  &probe->errors[kind], (hybem_field_kind)kind});
    }
}

hybem_status hybem_outputs_list(hybem_outputs *outputs, hybem_solution *solution, hybem_error *err)
{
    const hybem_model *model = solution->setup.model;
    const int bodies = model->matrix ? 0 : model->body_count;
    double *magnitudes = NULL;
    if (!HYBEM_NEW(magnitudes, bodies))
        return HYBEM_NO_MEMORY(err);
    outputs->count = 0;
    for (int b = 0; b < bodies; b++)
        magnitudes[b] = magnitude_of(solution, b);
    for (int b = 0; b < bodies; b++) {
        outputs->others = magnitude_of_others(solution->setup.mesh, magnitudes, b);
        outputs->magnitude = max2(forcing_at(solution, b), outputs->others);
        model->physics->list_outputs(outputs, solution, b);
    }
    outputs->first_of_probes = outputs->count;
    for (int k = 0; k < model->probe_count; k++)
        add_probe(outputs, solution, k);
    free(magnitudes);
    return outputs->out_of_memory ? HYBEM_NO_MEMORY(err) : HYBEM_OK;
}

double hybem_output_data_error(const hybem_setup *setup, const hybem_output *output)
{
    if (!output->form)
        return 0;
    const hybem_body *body = &setup->mesh->bodies[output->owner];
    double error = 0;
    for (int e = body->first; setup->data && e < body->first + body->count; e++)
        if (output->region < 0 || output->region == setup->regions[e])
            error += setup->data[e].error * setup->data[e].area;
    return output->data_factor * error;
}

double hybem_outputs_distance(const hybem_outputs *a, const hybem_outputs *b)
{
    double distance = 0;
    for (int k = 0; a->count == b->count && k < a->count; k++) {
        const hybem_output *own = &a->items[k], *other = &b->items[k];
        double difference = 0;
        for (int c = 0; own->form == other->form && own->length == other->length && c < own->length;
             c++)
            difference = hypot(difference, own->value[c] - other->value[c]);
        distance = max2(distance, hybem_share_of(difference, own->scale));
    }
    return distance;
}
