/* The Green's functions as x nears y. Nothing here guards against rounding: showing it is the aim.
 */
#include "base/fail.h"
#include "hybem/experiment.h"
#include "kernels/stokes.h"

/* On the unit sphere r . n / r = r / 2, which equals its rounding error near r = 1e-8. */
static const double clean_above = 1e-6, rounding_below = 1e-9;

static double matrix_norm(const hybem_kernel *kernel, vec3 r, vec3 n)
{
    double squares = 0;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            const double entry = hybem_kernel_reference(kernel, r, n, i, j);
            squares += entry * entry;
        }
    return sqrt(squares);
}

/* T_ijk is (T n)_ij for n = e_k. */
static double stress_norm(vec3 r)
{
    return v3_norm(v3(matrix_norm(&hybem_stresslet, r, v3(1, 0, 0)),
                      matrix_norm(&hybem_stresslet, r, v3(0, 1, 0)),
                      matrix_norm(&hybem_stresslet, r, v3(0, 0, 1))));
}

/* The plane touches the sphere at y. In simple directions, rounding errors would cancel. */
static hybem_kernel_sample take_sample(hybem_kernel_path path, double distance)
{
    const vec3 y = v3_unit(v3(1, sqrt(2), sqrt(5)));
    const vec3 tangent = v3_unit(v3_cross(y, v3(sqrt(7), -1, sqrt(3))));
    const double angle = 2 * asin(distance / 2);
    const bool plane = path == HYBEM_ALONG_PLANE;
    const vec3 x = plane ? v3_step(y, distance, tangent)
                         : v3_step(v3_scale(cos(angle), y), sin(angle), tangent);
    const vec3 r = v3_sub(x, y), n = plane ? y : x;
    return (hybem_kernel_sample){v3_norm(r),
                                 {[HYBEM_NORM_G] = matrix_norm(&hybem_stokeslet, r, n),
                                  [HYBEM_NORM_T] = stress_norm(r),
                                  [HYBEM_NORM_TN] = matrix_norm(&hybem_stresslet, r, n),
                                  [HYBEM_NORM_R_DOT_N] = fabs(v3_dot(r, n)) / v3_norm(r)}};
}

/* Least squares in the logarithms, over the samples in a range whose norm is not zero. */
static double fit_slope(const hybem_kernel_sample *samples, int count, int norm, double from,
                        double to)
{
    double used = 0, mean_x = 0, mean_y = 0, xx = 0, xy = 0;
    for (const hybem_kernel_sample *at = samples; at < samples + count; at++) {
        if (at->r < from || at->r > to || at->norm[norm] == 0)
            continue;
        const double x = log(at->r), y = log(at->norm[norm]), dx = x - mean_x;
        used++;
        mean_x += dx / used;
        mean_y += (y - mean_y) / used;
        xx += dx * (x - mean_x);
        xy += dx * (y - mean_y);
    }
    return xx > 0 ? xy / xx : NAN;
}

hybem_status hybem_kernel_trial_check(const hybem_kernel_trial *trial, hybem_error *err)
{
    if (trial->count < 2 || trial->count > HYBEM_MAX_KERNEL_SAMPLES)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/distances/count",
                            "count is %d; give a whole number from 2 to %d", trial->count,
                            HYBEM_MAX_KERNEL_SAMPLES);
    if (!(HYBEM_MIN_KERNEL_DISTANCE <= trial->min && trial->min < trial->max &&
          trial->max <= HYBEM_MAX_KERNEL_DISTANCE))
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/distances",
                            "the distances run from %g to %g; give a min below max, both from %g "
                            "to %g",
                            trial->min, trial->max, HYBEM_MIN_KERNEL_DISTANCE,
                            HYBEM_MAX_KERNEL_DISTANCE);
    return HYBEM_OK;
}

hybem_status hybem_kernel_trial_run(const hybem_kernel_trial *trial, hybem_kernel_sample *samples,
                                    hybem_kernel_slopes *slopes, hybem_error *err)
{
    HYBEM_TRY(hybem_kernel_trial_check(trial, err));
    const int count = trial->count;
    for (int i = 0; i < count; i++) {
        const double distance = trial->min * pow(trial->max / trial->min, i / (count - 1.0));
        samples[i] = take_sample(trial->path, min2(distance, trial->max));
    }
    /* On the plane r . n is zero, so rounding is all there is. */
    const bool plane = trial->path == HYBEM_ALONG_PLANE;
    for (int k = 0; k < HYBEM_NORM_COUNT; k++) {
        if (k == HYBEM_NORM_G || k == HYBEM_NORM_T) {
            slopes->clean[k] = fit_slope(samples, count, k, 0, INFINITY);
            slopes->rounding[k] = NAN;
        } else {
            slopes->clean[k] = plane ? NAN : fit_slope(samples, count, k, clean_above, INFINITY);
            slopes->rounding[k] =
                fit_slope(samples, count, k, 0, plane ? INFINITY : rounding_below);
        }
    }
    return HYBEM_OK;
}
