#include "harmonics.h"

#include <complex.h>

static exact_jet multipole_at(const exact_harmonic *h, vec3 x)
{
    const double r2 = 1 / v3_dot(x, x), r1 = sqrt(r2), r3 = r1 * r2;
    const double along = v3_dot(h->dipole, x) * r2, radial = -(h->charge + 3 * along) * r3;
    exact_jet jet = {.value = (h->charge + along) * r1,
                     .gradient = v3_step(v3_scale(r3, h->dipole), radial, x)};
    add_identity(&jet.hessian, radial);
    add_outer(&jet.hessian, r3 * r2,
              v3_step(v3_scale(3 * h->charge + 15 * along, x), -3, h->dipole), x);
    add_outer(&jet.hessian, -3 * r3 * r2, x, h->dipole);
    return jet;
}

static exact_jet polynomial_at(const exact_harmonic *h, vec3 x)
{
    const double complex z = v3_dot(h->real, x) + I * v3_dot(h->imaginary, x);
    double complex value = 1, first = 0, second = 0;
    for (int k = 0; k < h->degree; k++) {
        second = second * z + 2 * first;
        first = first * z + value;
        value *= z;
    }
    exact_jet jet = {.value = creal(value),
                     .gradient =
                         v3_step(v3_scale(creal(first), h->real), -cimag(first), h->imaginary)};
    add_outer(&jet.hessian, 1,
              v3_step(v3_scale(creal(second), h->real), -cimag(second), h->imaginary), h->real);
    add_outer(&jet.hessian, -1,
              v3_step(v3_scale(cimag(second), h->real), creal(second), h->imaginary), h->imaginary);
    return jet;
}

exact_jet exact_harmonic_at(const exact_harmonic *harmonic, vec3 x)
{
    return harmonic->degree ? polynomial_at(harmonic, x) : multipole_at(harmonic, x);
}

/* Gives a_i^2 + lambda. Newton's method rises to the root of a convex function. */
static vec3 confocal_squares(vec3 half, vec3 x)
{
    double lambda = 0;
    for (int c = 0; c < 3; c++)
        lambda = max2(lambda, x.at[c] * x.at[c] - half.at[c] * half.at[c]);
    vec3 squares;
    double excess = 1;
    for (int step = 0; step < 100 && fabs(excess) > 1e-9; step++) {
        double slope = 0;
        excess = -1;
        for (int c = 0; c < 3; c++) {
            const double ratio = x.at[c] / (half.at[c] * half.at[c] + lambda);
            excess += ratio * x.at[c];
            slope += ratio * ratio;
        }
        lambda += excess / slope;
        for (int c = 0; c < 3; c++)
            squares.at[c] = half.at[c] * half.at[c] + lambda;
    }
    return squares;
}

/* chi = 2 R_F and alpha_i = 2/3 R_D, by Carlson's duplication. The error of the last lines is the
 * square of the arguments' spread. */
static double carlson(vec3 s, vec3 *alpha)
{
    double weight = 1;
    *alpha = v3(0, 0, 0);
    while (fabs(s.x - s.y) + fabs(s.y - s.z) > 1e-7 * s.x) {
        const vec3 root = v3(sqrt(s.x), sqrt(s.y), sqrt(s.z));
        const double shift = root.x * root.y + root.y * root.z + root.z * root.x;
        for (int c = 0; c < 3; c++) {
            alpha->at[c] += 2 * weight / (root.at[c] * (s.at[c] + shift));
            s.at[c] = (s.at[c] + shift) / 4;
        }
        weight /= 4;
    }
    const double sum = s.x + s.y + s.z;
    for (int c = 0; c < 3; c++) {
        const double mean = (sum + 2 * s.at[c]) / 5;
        alpha->at[c] += 2 * weight / (3 * mean * sqrt(mean));
    }
    return 2 / sqrt(sum / 3);
}

/* f(lambda(x)), from f, f' and f'' / f'. */
static exact_jet compose(const exact_jet *lambda, double value, double slope, double bend)
{
    exact_jet jet = {.value = value, .gradient = v3_scale(slope, lambda->gradient)};
    add_matrix(&jet.hessian, slope, &lambda->hessian);
    add_outer(&jet.hessian, bend, jet.gradient, lambda->gradient);
    return jet;
}

exact_ellipsoidal exact_ellipsoidal_at(vec3 half, vec3 x)
{
    const vec3 s = confocal_squares(half, x);
    const vec3 g = v3(x.x / s.x, x.y / s.y, x.z / s.z), h = v3(g.x / s.x, g.y / s.y, g.z / s.z);
    const double norm = v3_dot(g, g);
    exact_jet lambda = {.gradient = v3_scale(2 / norm, g)};
    for (int c = 0; c < 3; c++)
        lambda.hessian.row[c].at[c] = 2 / (norm * s.at[c]);
    add_outer(&lambda.hessian, -2 / norm, h, lambda.gradient);
    add_outer(&lambda.hessian, -2 / norm, lambda.gradient, h);
    add_outer(&lambda.hessian, 2 * v3_dot(g, h) / norm, lambda.gradient, lambda.gradient);

    exact_ellipsoidal result;
    const double slope = -1 / sqrt(s.x * s.y * s.z), bend = -(1 / s.x + 1 / s.y + 1 / s.z) / 2;
    result.chi = compose(&lambda, carlson(s, &result.alpha), slope, bend);
    for (int c = 0; c < 3; c++) {
        const exact_jet alpha =
            compose(&lambda, result.alpha.at[c], slope / s.at[c], bend - 1 / s.at[c]);
        exact_jet *dipole = &result.dipoles[c];
        *dipole = (exact_jet){
            .value = x.at[c] * alpha.value,
            .gradient = v3_step(v3_scale(x.at[c], alpha.gradient), alpha.value, unit_vector(c))};
        add_matrix(&dipole->hessian, x.at[c], &alpha.hessian);
        add_outer(&dipole->hessian, 1, unit_vector(c), alpha.gradient);
        add_outer(&dipole->hessian, 1, alpha.gradient, unit_vector(c));
    }
    return result;
}
