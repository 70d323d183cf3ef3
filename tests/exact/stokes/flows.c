#include "flows.h"

#include <stdlib.h>

/* v = factor grad phi - phi e, where grad factor = e. The pressure is for unit viscosity. */
static void add_field(exact_state *state, const exact_jet *phi, double factor, vec3 e)
{
    state->velocity = v3_step(v3_step(state->velocity, factor, phi->gradient), -phi->value, e);
    add_matrix(&state->gradient, factor, &phi->hessian);
    add_outer(&state->gradient, 1, phi->gradient, e);
    add_outer(&state->gradient, -1, e, phi->gradient);
    state->pressure += 2 * v3_dot(e, phi->gradient);
}

/* v = chi f - (f . x) grad chi + the sum of f_i a_i^2 grad(x_i alpha_i) */
static void add_oberbeck(exact_state *state, const exact_oberbeck *body, vec3 from_center)
{
    const vec3 x = m3_apply_transposed(&body->rotation, from_center), f = body->force;
    const exact_ellipsoidal at = exact_ellipsoidal_at(body->half, x);
    exact_state own = {0};
    add_field(&own, &at.chi, -v3_dot(f, x), v3_scale(-1, f));
    for (int c = 0; c < 3; c++)
        add_field(&own, &at.dipoles[c], f.at[c] * body->half.at[c] * body->half.at[c], v3(0, 0, 0));
    const mat3 gradient = rotated(&body->rotation, &own.gradient);
    state->velocity = v3_add(state->velocity, m3_apply(&body->rotation, own.velocity));
    add_matrix(&state->gradient, 1, &gradient);
    state->pressure += own.pressure;
}

exact_state exact_flow_at(const exact_flow *flow, vec3 base, vec3 offset)
{
    const vec3 x = v3_add(v3_sub(base, flow->origin), offset);
    exact_state state = {v3_add(flow->velocity, m3_apply(&flow->gradient, x)), flow->gradient, 0};
    for (int i = 0; i < 3; i++) {
        const mat3 *hessian = &flow->hessian[i];
        const vec3 slope = m3_apply(hessian, x);
        state.velocity.at[i] += v3_dot(slope, x) / 2;
        state.gradient.row[i] = v3_add(state.gradient.row[i], slope);
        state.pressure += x.at[i] * (hessian->row[0].x + hessian->row[1].y + hessian->row[2].z);
    }
    for (int k = 0; k < flow->term_count; k++) {
        const exact_term *term = &flow->terms[k];
        const vec3 r = v3_add(v3_sub(base, term->phi.origin), offset);
        const exact_jet phi = exact_harmonic_at(&term->phi, r);
        add_field(&state, &phi, term->offset + v3_dot(term->e, r), term->e);
    }
    for (int k = 0; k < flow->ellipsoid_count; k++)
        add_oberbeck(&state, &flow->ellipsoids[k],
                     v3_add(v3_sub(base, flow->ellipsoids[k].center), offset));
    state.pressure = flow->pressure + flow->viscosity * state.pressure;
    return state;
}

vec3 exact_flow_traction(const exact_flow *flow, const exact_state *state, vec3 normal)
{
    const vec3 shear =
        v3_add(m3_apply(&state->gradient, normal), m3_apply_transposed(&state->gradient, normal));
    return v3_step(v3_scale(flow->viscosity, shear), -state->pressure, normal);
}

void exact_flow_add_term(exact_flow *flow, exact_term term)
{
    if (flow->term_count == EXACT_MAX_TERMS)
        abort();
    flow->terms[flow->term_count++] = term;
}

/* A term less its mirror image has only a normal velocity phi n on the wall, and the term of phi
 * with e = n removes that (Gimbutas, Greengard and Veerapaneni 2015). For a point force the sum is
 * Blake's image. */
static void add_with_image(exact_flow *flow, vec3 position, vec3 f, double q)
{
    const vec3 n = flow->wall_normal;
    exact_flow_add_term(flow, (exact_term){{position, .charge = -1}, f, q});
    if (v3_norm(n) == 0)
        return;
    const double height = v3_dot(v3_sub(position, flow->wall_point), n), normal = v3_dot(f, n);
    const vec3 image = v3_step(position, -2 * height, n), mirrored = v3_step(f, -2 * normal, n);
    const exact_harmonic phi = {image, .charge = 2 * normal,
                                .dipole = v3_step(v3_scale(-2 * height, mirrored), -2 * q, n)};
    exact_flow_add_term(flow, (exact_term){{image, .charge = 1}, mirrored, q});
    exact_flow_add_term(flow, (exact_term){phi, n, -height});
}

void exact_flow_add_force(exact_flow *flow, vec3 position, vec3 f)
{
    add_with_image(flow, position, f, 0);
}

void exact_flow_add_source(exact_flow *flow, vec3 position, double q)
{
    add_with_image(flow, position, v3(0, 0, 0), q);
}

void exact_flow_add_ellipsoid(exact_flow *flow, vec3 center, const mat3 *rotation, vec3 half,
                              vec3 velocity)
{
    if (flow->ellipsoid_count == EXACT_MAX_ELLIPSOIDS)
        abort();
    const exact_ellipsoidal at = exact_ellipsoidal_at(half, v3(half.x, 0, 0));
    vec3 force = m3_apply_transposed(rotation, velocity);
    for (int c = 0; c < 3; c++)
        force.at[c] /= at.chi.value + half.at[c] * half.at[c] * at.alpha.at[c];
    flow->ellipsoids[flow->ellipsoid_count++] = (exact_oberbeck){center, half, *rotation, force};
}
