#include "potentials.h"

#include <stdlib.h>

static void add_jet(exact_sample *sum, double factor, const exact_jet *jet)
{
    sum->value += factor * jet->value;
    sum->gradient = v3_step(sum->gradient, factor, jet->gradient);
}

static void add_ellipsoid(exact_sample *sum, const exact_ellipsoid_term *term, vec3 from_center)
{
    const exact_ellipsoidal at =
        exact_ellipsoidal_at(term->half, m3_apply_transposed(&term->rotation, from_center));
    exact_sample own = {0};
    add_jet(&own, term->charge, &at.chi);
    for (int c = 0; c < 3; c++)
        add_jet(&own, term->dipole.at[c], &at.dipoles[c]);
    sum->value += own.value;
    sum->gradient = v3_add(sum->gradient, m3_apply(&term->rotation, own.gradient));
}

/* Thousands of terms of both signs need the longer numbers. */
static void add_images(exact_sample *sum, const exact_images *images, vec3 x)
{
    const double along = v3_dot(x, images->axis);
    const vec3 across = v3_step(x, -along, images->axis);
    long double value = 0, axial = 0, radial = 0;
    for (int k = 0; k < images->count; k++) {
        const long double z = along - images->places[k], square = z * z + v3_dot(across, across);
        const long double term = images->charges[k] / sqrtl(square);
        value += term;
        axial -= term * z / square;
        radial -= term / square;
    }
    sum->value += (double)value;
    sum->gradient =
        v3_step(v3_step(sum->gradient, (double)axial, images->axis), (double)radial, across);
}

exact_sample exact_potential_at(const exact_potential *potential, vec3 base, vec3 offset)
{
    exact_sample sum = {potential->constant - v3_dot(potential->field, base) -
                            v3_dot(potential->field, offset),
                        v3_scale(-1, potential->field)};
    for (int k = 0; k < potential->harmonic_count; k++) {
        const exact_harmonic *term = &potential->harmonics[k];
        const exact_jet jet = exact_harmonic_at(term, v3_add(v3_sub(base, term->origin), offset));
        add_jet(&sum, 1, &jet);
    }
    for (int k = 0; k < potential->ellipsoid_count; k++) {
        const exact_ellipsoid_term *term = &potential->ellipsoids[k];
        add_ellipsoid(&sum, term, v3_add(v3_sub(base, term->center), offset));
    }
    add_images(&sum, &potential->images, v3_add(v3_sub(base, potential->images.origin), offset));
    return sum;
}

void exact_potential_add(exact_potential *potential, exact_harmonic harmonic)
{
    if (potential->harmonic_count == EXACT_MAX_HARMONICS)
        abort();
    potential->harmonics[potential->harmonic_count++] = harmonic;
}

void exact_potential_add_ellipsoid(exact_potential *potential, exact_ellipsoid_term term)
{
    if (potential->ellipsoid_count == EXACT_MAX_ELLIPSOID_TERMS)
        abort();
    potential->ellipsoids[potential->ellipsoid_count++] = term;
}

static void add_image(exact_images *images, long double charge, long double place)
{
    if (images->count == EXACT_MAX_IMAGES)
        abort();
    images->charges[images->count] = charge;
    images->places[images->count++] = place;
}

/* A charge Q at the distance d from the centre of a sphere of radius R has the image -Q R / d at
 * the distance R^2 / d. Concentric spheres have the closed form u = Q (1 / r - 1 / R). */
void exact_potential_add_pair(exact_potential *potential, const exact_shape pair[2], int k,
                              double value, double charges[2])
{
    exact_images *images = &potential->images;
    const long double centers[2] = {0, v3_distance(pair[1].center, pair[0].center)};
    const long double radii[2] = {pair[0].size, pair[1].size};
    long double sums[2] = {0, 0}, charge = radii[k], place = centers[k];
    images->origin = pair[0].center;
    images->axis = v3_unit(v3_sub(pair[1].center, pair[0].center));
    if (centers[1] == 0) {
        sums[0] = radii[0] * radii[1] / (radii[1] - radii[0]);
        add_image(images, value * sums[0], 0);
        potential->constant -= value * (double)(sums[0] / radii[1]);
    }
    for (int owner = k; centers[1] > 0 && (owner != k || fabsl(charge) > 1e-18L * radii[k]);) {
        add_image(images, value * charge, place);
        sums[owner] += charge;
        owner = 1 - owner;
        charge *= -radii[owner] / fabsl(place - centers[owner]);
        place = centers[owner] + radii[owner] * radii[owner] / (place - centers[owner]);
    }
    charges[0] = value * (double)sums[0];
    charges[1] = pair[1].container ? -charges[0] : value * (double)sums[1];
}

static exact_ellipsoidal on_surface(vec3 half)
{
    return exact_ellipsoidal_at(half, v3(half.x, 0, 0));
}

vec3 exact_ellipsoid_alpha(vec3 half)
{
    return on_surface(half).alpha;
}

/* chi tends to 2 / r. */
double exact_ellipsoid_capacitance(vec3 half)
{
    return 2 / on_surface(half).chi.value;
}

/* The volume over the depolarisation factor a b c alpha_i / 2. */
vec3 exact_ellipsoid_polarizability(vec3 half)
{
    vec3 result = exact_ellipsoid_alpha(half);
    for (int c = 0; c < 3; c++)
        result.at[c] = 8 * HYBEM_PI / (3 * result.at[c]);
    return result;
}

/* C = (2 c / pi) (t_0 + 2 t_1 + 2 t_2 + ...), where c^2 = R^2 - r^2 and t_n = Q / P is the ratio of
 * the Legendre functions of degree n - 1/2 at x = R / r. By their Wronskian, t_n is the sum over k
 * >= n of 1 / ((k + 1/2) P_(k-1/2) P_(k+1/2)), so C = (4 c / pi) times the sum of 1 / (P_(k-1/2)
 * P_(k+1/2)). The first two P come from Laplace's integral, by the midpoint rule. */
double exact_torus_capacitance(double major, double minor)
{
    const long double x = major / minor, root = sqrtl(x * x - 1);
    const int steps = (int)(40 * x);
    long double low = 0, high = 0, sum = 0;
    for (int k = 0; k < steps; k++) {
        const long double cosine = cosl(acosl(0) * (k + 0.5L) / steps);
        const long double power = sqrtl(1 / (x + root) + 2 * root * cosine * cosine);
        low += 1 / (power * steps);
        high += power / steps;
    }
    for (int k = 1; low * high * sum < 1e18L; k++) {
        sum += 1 / (low * high);
        const long double next = (2 * k * x * high - (k - 0.5L) * low) / (k + 0.5L);
        low = high;
        high = next;
    }
    return (double)(4 * minor * root * sum / HYBEM_PI);
}
