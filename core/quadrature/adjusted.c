#include "quadrature/adjusted.h"

#include "base/fail.h"
#include "base/vec3.h"
#include "quadrature/gauss.h"

enum { TYPES = 7, MOST_FIT_ORDER = 14 + HYBEM_MAX_DEGREE, SIDE = HYBEM_MAX_DEGREE + 1 };

static const double type_points[TYPES][2] = {{-2, 0},  {-2, -2}, {-3, -1}, {-3, -3},
                                             {-2, -1}, {0, -3},  {-2, -3}};

hybem_status hybem_rule_adjusted_type(int type, hybem_rule_spec *spec, hybem_error *err)
{
    if (type < 1 || type > TYPES)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/type",
                            "type is %d; the paper's types are 1 to %d", type, TYPES);
    *spec = (hybem_rule_spec){.kind = HYBEM_RULE_ADJUSTED,
                              .p = 2,
                              .q = 2,
                              .xi = type_points[type - 1][0],
                              .eta = type_points[type - 1][1]};
    return HYBEM_OK;
}

int hybem_adjusted_type(double xi, double eta)
{
    for (int k = 0; k < TYPES; k++) {
        const double a = -type_points[k][0], b = -type_points[k][1];
        if ((fabs(xi) == a && fabs(eta) == b) || (fabs(xi) == b && fabs(eta) == a))
            return k + 1;
    }
    return 0;
}

/* Adds int L_i / r over the square of half-side `half` about (u, v), quartered until the point is
 * a half-side away: Gauss then converges as 2.4^(-2n). */
static void add_moments(const hybem_rule_spec *spec, double u, double v, double half,
                        long double *moments)
{
    const double gap = max2(fabs(spec->xi - u), fabs(spec->eta - v)) - half;
    if (gap < half) {
        for (int k = 0; k < 4; k++)
            add_moments(spec, u + (k & 1 ? half : -half) / 2, v + (k & 2 ? half : -half) / 2,
                        half / 2, moments);
        return;
    }
    /* 16 points for biquadratics, as in the paper, whose tables carry that rule's 2e-14. */
    const hybem_gauss gauss = hybem_gauss_kept(14 + max_int(2, max_int(spec->p, spec->q)));
    double along[MOST_FIT_ORDER][SIDE], across[SIDE];
    for (int a = 0; a < gauss.count; a++)
        hybem_lagrange(spec->p, u + half * gauss.nodes[a], along[a]);
    for (int b = 0; b < gauss.count; b++) {
        const double eta = v + half * gauss.nodes[b];
        double line[SIDE] = {0};
        for (int a = 0; a < gauss.count; a++) {
            const double dx = u + half * gauss.nodes[a] - spec->xi, dy = eta - spec->eta;
            const double weight = gauss.weights[a] / sqrt(dx * dx + dy * dy);
            for (int i = 0; i <= spec->p; i++)
                line[i] += weight * along[a][i];
        }
        hybem_lagrange(spec->q, eta, across);
        for (int j = 0; j <= spec->q; j++)
            for (int i = 0; i <= spec->p; i++)
                moments[j * (spec->p + 1) + i] +=
                    half * half * gauss.weights[b] * across[j] * line[i];
    }
}

void hybem_adjust_weights(const hybem_rule_spec *spec, hybem_rule *rule)
{
    long double moments[SIDE * SIDE] = {0};
    add_moments(spec, 0, 0, 1, moments);
    for (int i = 0; i < rule->count; i++)
        rule->weights[i] = (double)moments[i] * hypot(rule->points[2 * i] - spec->xi,
                                                      rule->points[2 * i + 1] - spec->eta);
}
