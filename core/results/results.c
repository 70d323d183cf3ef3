#include "results/results.h"

#include <cblas.h>
#include <string.h>

#include "agglomerates/agglomeration.h"
#include "base/fail.h"
#include "mesh/creases.h"
#include "spaces/integrals.h"

/* A difference of u across a border counts as a jump from this share of its peak on. */
static const double least_jump = 1e-4;

/* Where w cancels the motion, u is only rounding. So its peak is at least this share of that of w.
 */
static const double least_peak_share = 0.1;

hybem_status hybem_results_init(hybem_results *results, const hybem_model *model, hybem_error *err)
{
    const hybem_physics *physics = model->physics;
    const size_t bodies = (size_t)model->body_count, probes = (size_t)model->probe_count;
    if (!HYBEM_NEW(results->first_region, bodies + 1))
        return HYBEM_NO_MEMORY(err);
    for (size_t b = 0; b < bodies; b++)
        results->first_region[b + 1] = results->first_region[b] + model->bodies[b].region_count;
    const size_t regions = results->first_region[bodies];
    results->body_records = hybem_allocate(bodies, physics->body_size);
    results->region_records = hybem_allocate(regions, physics->region_size);
    results->probe_records = hybem_allocate(probes, physics->probe_size);
    results->whole_record = hybem_allocate(1, physics->whole_size);
    return HYBEM_NEW(results->bodies, bodies) && HYBEM_NEW(results->regions, regions) &&
                   HYBEM_NEW(results->probes, probes) && results->body_records &&
                   results->region_records && results->probe_records && results->whole_record
               ? HYBEM_OK
               : HYBEM_NO_MEMORY(err);
}

void hybem_results_free(hybem_results *results)
{
    HYBEM_FREE_ALL(results->bodies, results->regions, results->first_region, results->probes,
                   results->body_records, results->region_records, results->probe_records,
                   results->whole_record, results->matrices);
}

static void integrate_element(const hybem_fields *fields, int e, hybem_integrals *sum)
{
    const hybem_setup *setup = fields->setup;
    const hybem_physics *physics = setup->physics;
    hybem_integration_point p;
    for (hybem_integration_start(&p, hybem_dipole_space(setup), e); hybem_integration_next(&p);) {
        const vec3 normal = v3_unit(hybem_frame_area(&p.frame));
        const vec3 arm = hybem_arm(hybem_body_of(setup->mesh, e), p.frame.x);
        const vec3 q = hybem_flux_at(fields, 0, &p.host, &p.frame);
        const vec3 w = hybem_dipole_field_at(fields, &p.host, &p.frame);
        vec3 modes[HYBEM_MAX_MODES];
        for (int m = 0; m < physics->modes; m++) {
            modes[m] = hybem_linear_at(&physics->basis[m], arm);
            const vec3 weight = v3_scale(p.area, modes[m]);
            sum->loads[m] += v3_dot(weight, q);
            sum->values[m] += v3_dot(weight, w);
            sum->normals[m] += v3_dot(weight, normal);
            for (int l = 0; l <= m; l++)
                sum->gram[l][m] = sum->gram[m][l] += v3_dot(weight, modes[l]);
        }
        for (int i = 0; i < 3; i++)
            sum->dyad.row[i] = v3_step(sum->dyad.row[i], p.area * w.at[i], normal);
        sum->outflow += p.area * v3_dot(w, normal);
        sum->area += p.area;
        sum->gross_load += p.area * v3_norm(q);
        sum->peak_dipole = max2(sum->peak_dipole, v3_norm(w));
    }
    if (!setup->data)
        return;
    /* What is given is known better than its field. */
    const hybem_panel_data *data = &setup->data[e];
    memcpy(setup->neumann[e] ? sum->loads : sum->values, data->moments, sizeof data->moments);
    if (setup->dirichlet[e]) {
        sum->outflow = data->outflow;
        sum->peak_dipole = data->peak;
    }
}

/* Whether the u that is given on an element jumps across one of its sides, to another
 * region's. It is tried beside the middle, where symmetry could hide a jump. */
static bool value_jumps(const hybem_setup *setup, int e, int side)
{
    const hybem_mesh *mesh = setup->mesh;
    int other = e;
    hybem_crease_angle(mesh, e, side, &other);
    if (setup->regions[other] == setup->regions[e] || setup->neumann[other] ||
        mesh->elements[other].body != mesh->elements[e].body)
        return false;
    double at[2][2];
    hybem_side_point(side, 0.01, at[0]);
    const double distance = hybem_element_nearest(
        &mesh->elements[other], -1, hybem_element_point(&mesh->elements[e], at[0]), at[1]);
    vec3 values[2];
    for (int k = 0; k < 2; k++) {
        const double inner[2] = {at[k][0] * (1 - 1e-8), at[k][1] * (1 - 1e-8)};
        const int element = k ? other : e;
        values[k] = hybem_given_at(&setup->conditions, mesh, setup->regions[element],
                                   hybem_spot_at(mesh, element, inner));
    }
    return distance < 1e-6 * mesh->elements[e].radius &&
           v3_distance(values[0], values[1]) >
               least_jump * max2(setup->data[e].peak, setup->data[other].peak);
}

static void add_integrals(hybem_integrals *sum, const hybem_integrals *own)
{
    cblas_daxpy(offsetof(hybem_integrals, peak_dipole) / sizeof(double), 1, (const double *)own, 1,
                (double *)sum, 1);
    sum->peak_dipole = max2(sum->peak_dipole, own->peak_dipole);
}

static hybem_status integrate_body(hybem_results *results, const hybem_fields *fields, int b,
                                   hybem_error *err)
{
    const hybem_setup *setup = fields->setup;
    const hybem_body *body = &setup->mesh->bodies[b];
    hybem_integrals *each = NULL, *whole = &results->bodies[b];
    *whole = (hybem_integrals){0};
    if (!setup->model->bodies[b].varies) {
        memcpy(whole->loads, hybem_state_of(fields, 0, b)->loads, sizeof whole->loads);
        whole->area = body->area;
        return HYBEM_OK;
    }
    if (!HYBEM_NEW(each, body->count))
        return HYBEM_NO_MEMORY(err);
#pragma omp parallel for schedule(dynamic)
    for (int k = 0; k < body->count; k++)
        integrate_element(fields, body->first + k, &each[k]);
    for (int k = 0, e = body->first; k < body->count; k++, e++) {
        add_integrals(whole, &each[k]);
        if (setup->regions[e] < 0)
            continue;
        hybem_integrals *region = hybem_integrals_of(results, b, setup->regions[e]);
        add_integrals(region, &each[k]);
        for (int side = 0; side < 4 && setup->dirichlet[e] && !region->unbounded; side++)
            region->unbounded = value_jumps(setup, e, side);
    }
    free(each);
    return HYBEM_OK;
}

typedef struct {
    const hybem_fields *fields;
    hybem_results *results;
} peak_search;

static void visit_peaks(void *user, const hybem_host *point, const hybem_frame *frame)
{
    const hybem_fields *fields = ((peak_search *)user)->fields;
    hybem_results *results = ((peak_search *)user)->results;
    const vec3 value = hybem_value_at(fields, point, frame);
    results->peak_flux = max2(results->peak_flux, v3_norm(hybem_flux_at(fields, 0, point, frame)));
    results->peak_value =
        max2(results->peak_value,
             max2(v3_norm(value), v3_distance(value, hybem_background_at(fields, 0, frame->x))));
}

/* The q of a tiny agglomerate may be mostly noise, which must not loosen the tolerance of a probe.
 * So the peak counts as at most this many times the root mean square. */
static double agglomerated_peak_flux(const hybem_fields *fields)
{
    static const double most_ratio = 3;
    const hybem_setup *setup = fields->setup;
    const hybem_agglomeration *all = setup->space->agglomeration;
    double worst = 0;
    for (const hybem_body *body = setup->mesh->bodies;
         body < setup->mesh->bodies + setup->mesh->body_count; body++) {
        double squares = 0;
        for (int e = body->first; e < body->first + body->count; e++) {
            const vec3 q = hybem_field_get(fields->fluxes, setup->physics->components,
                                           (size_t)all->count, (size_t)e);
            squares += all->items[e].moments.area * v3_dot(q, q);
        }
        worst = max2(worst, sqrt(squares / body->area));
    }
    return most_ratio * worst;
}

hybem_status hybem_results_integrate(hybem_results *results, const hybem_fields *fields,
                                     hybem_error *err)
{
    const hybem_mesh *mesh = fields->setup->mesh;
    memset(results->regions, 0, results->first_region[mesh->body_count] * sizeof *results->regions);
    results->peak_value = results->peak_flux = 0;
    for (int b = 0; b < mesh->body_count; b++) {
        HYBEM_TRY(integrate_body(results, fields, b, err));
        results->peak_value =
            max2(results->peak_value, least_peak_share * results->bodies[b].peak_dipole);
    }
    hybem_surface_visit(mesh, visit_peaks, &(peak_search){fields, results});
    if (fields->setup->space->agglomeration)
        results->peak_flux = min2(results->peak_flux, agglomerated_peak_flux(fields));
    results->peak_change = results->peak_value;
    return HYBEM_OK;
}
