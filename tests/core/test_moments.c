/* Legendre moments of functions with jumps, peaks and poles. */
#include "check.h"
#include "quadrature/moments.h"

static hybem_status step_up(void *place, double s, double *value, hybem_error *err)
{
    (void)err;
    *value = s > *(const double *)place;
    return HYBEM_OK;
}

static const double peak_width = 1e-4;

static hybem_status peak(void *place, double s, double *value, hybem_error *err)
{
    (void)err;
    *value = exp(-pow((s - *(const double *)place) / peak_width, 2)) / peak_width;
    return HYBEM_OK;
}

static hybem_status pole(void *place, double s, double *value, hybem_error *err)
{
    (void)err;
    *value = 1 / (pow(s - *(const double *)place, 2) + 1e-300);
    return HYBEM_OK;
}

static hybem_moments moments_of(hybem_status (*f)(void *, double, double *, hybem_error *),
                                double place, int hints)
{
    const hybem_moment_job job = {f,
                                  &place,
                                  .width = 1,
                                  .weighted = 1,
                                  .degree = 2,
                                  .intervals = 2,
                                  .dense = (const bool[]){false, false},
                                  .parts = 1,
                                  .hints = &place,
                                  .hint_count = hints,
                                  .tolerance = 1e-10,
                                  .magnitude = 1};
    hybem_moments moments;
    CHECK_OK(hybem_moments_find(&job, &moments, &err));
    return moments;
}

TEST(a_jump_anywhere_has_its_exact_moments)
{
    uint64_t seed = 1;
    for (int k = 0; k < 50; k++) {
        const double a = random_between(&seed, -0.999, 0.999);
        const hybem_moments moments = moments_of(step_up, a, 0);
        CHECK_NEAR(moments.values[0][0], 1 - a, 1e-9);
        CHECK_NEAR(moments.values[1][0], (1 - a * a) / 2, 1e-9);
        CHECK_NEAR(moments.values[2][0], a * (1 - a * a) / 2, 1e-9);
        assert_true(isnan(moments.pole));
    }
}

TEST(a_narrow_peak_is_integrated_and_is_no_pole)
{
    const hybem_moments moments = moments_of(peak, 0.3, 1);
    CHECK_NEAR(moments.values[0][0], sqrt(HYBEM_PI), 1e-7);
    CHECK_NEAR(moments.values[1][0], 0.3 * sqrt(HYBEM_PI), 1e-7);
    assert_true(isnan(moments.pole));
}

TEST(a_pole_is_located)
{
    CHECK_NEAR(moments_of(pole, 0.3, 0).pole, 0.3, 1e-6);
}

RUN_TESTS(CASE(a_jump_anywhere_has_its_exact_moments),
          CASE(a_narrow_peak_is_integrated_and_is_no_pole), CASE(a_pole_is_located))
