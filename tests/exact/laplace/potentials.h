/* Exact solutions of Laplace's equation, as sums of terms. */
#ifndef TESTS_EXACT_LAPLACE_POTENTIALS_H
#define TESTS_EXACT_LAPLACE_POTENTIALS_H

#include "../harmonics.h"
#include "../shapes.h"

/* charge chi + the sum of dipole_i x_i alpha_i (harmonics.h), in the ellipsoid's own frame. */
typedef struct {
    vec3 center, half;
    mat3 rotation;
    double charge;
    vec3 dipole;
} exact_ellipsoid_term;

enum { EXACT_MAX_HARMONICS = 16, EXACT_MAX_ELLIPSOID_TERMS = 4, EXACT_MAX_IMAGES = 12000 };

/* Point charges at origin + place axis. */
typedef struct {
    vec3 origin, axis;
    long double charges[EXACT_MAX_IMAGES], places[EXACT_MAX_IMAGES];
    int count;
} exact_images;

/* u = constant - field . x + the terms */
typedef struct {
    double constant;
    vec3 field;
    exact_harmonic harmonics[EXACT_MAX_HARMONICS];
    exact_ellipsoid_term ellipsoids[EXACT_MAX_ELLIPSOID_TERMS];
    int harmonic_count, ellipsoid_count;
    exact_images images;
} exact_potential;

typedef struct {
    double value;
    vec3 gradient;
} exact_sample;

/* At base + offset. The two are kept apart so that rounding is small against a thin body. */
exact_sample exact_potential_at(const exact_potential *potential, vec3 base, vec3 offset);
void exact_potential_add(exact_potential *potential, exact_harmonic harmonic);
void exact_potential_add_ellipsoid(exact_potential *potential, exact_ellipsoid_term term);
/* Adds the potential that is `value` on sphere k of a pair and 0 on the other, by Kelvin's images.
 * The second sphere may be a container, and k is then 0. Gives the charge on each, -int q dS / (4
 * pi). */
void exact_potential_add_pair(exact_potential *potential, const exact_shape pair[2], int k,
                              double value, double charges[2]);

/* In units in which the unit sphere has 1. */
double exact_ellipsoid_capacitance(vec3 half);
double exact_torus_capacitance(double major, double minor);
/* Along the axes. A sphere has three times its volume. */
vec3 exact_ellipsoid_polarizability(vec3 half);
/* The alpha_i on the surface. They add up to 2 / (a b c). */
vec3 exact_ellipsoid_alpha(vec3 half);

#endif
