/* Harmonic functions with their first two derivatives. */
#ifndef TESTS_EXACT_HARMONICS_H
#define TESTS_EXACT_HARMONICS_H

#include "algebra.h"

typedef struct {
    double value;
    vec3 gradient;
    mat3 hessian;
} exact_jet;

/* With x from the origin. At degree 0 it is charge / r + dipole . x / r^3. At a higher degree it is
 * Re (real . x + i imaginary . x)^degree, for two vectors of one length at a right angle. */
typedef struct {
    vec3 origin;
    double charge;
    vec3 dipole;
    int degree;
    vec3 real, imaginary;
} exact_harmonic;

exact_jet exact_harmonic_at(const exact_harmonic *harmonic, vec3 x);

/* For semi-axes a_i, let D(s)^2 be the product of the a_i^2 + s, and let x lie on the confocal
 * ellipsoid s = lambda. Over s > lambda, chi = int ds / D and alpha_i = int ds / ((a_i^2 + s) D).
 * Then chi and x_i alpha_i are harmonic outside the focal ellipse. */
typedef struct {
    exact_jet chi, dipoles[3];
    vec3 alpha;
} exact_ellipsoidal;

/* x is on the ellipsoid or outside. */
exact_ellipsoidal exact_ellipsoidal_at(vec3 half, vec3 x);

#endif
