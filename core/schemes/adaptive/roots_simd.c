#include "base/simd.h"
#include "schemes/adaptive/roots.h"

static void sample(const hybem_element *element, const double xi[HYBEM_PADDING],
                   const double eta[HYBEM_PADDING], const double scale[HYBEM_PADDING], vec3 y,
                   hybem_samples *h)
{
    const int p = element->degree[0];
    for (int first = 0; first < 9; first += LANES) {
        const lanes u = load(xi + first), v = load(eta + first);
        lanes sum[4] = {{0}};
        for (int j = element->degree[1]; j >= 0; j--) {
            const hybem_weighted *row = element->power + j * (p + 1);
            lanes line[4] = {splat(row[p].at[0]), splat(row[p].at[1]), splat(row[p].at[2]),
                             splat(row[p].at[3])};
            for (int i = p - 1; i >= 0; i--) {
                SIMD_UNROLL
                for (int c = 0; c < 4; c++)
                    line[c] = line[c] * u + row[i].at[c];
            }
            SIMD_UNROLL
            for (int c = 0; c < 4; c++)
                sum[c] = sum[c] * v + line[c];
        }
        const lanes inverse = 1 / sum[3];
        SIMD_UNROLL
        for (int c = 0; c < 3; c++)
            store(h->at[c] + first, (sum[c] * inverse - y.at[c]) * load(scale + first));
    }
}

/* The lines c0 + c1 s + c2 s^2 that run in direction `across` (0 or 1) at `place`. */
SIMD_INLINE void fit_lines(const hybem_samples *h, lanes across, lanes place, lanes c[3][3])
{
    const lanes share[3] = {place * (place - 1) / 2, 1 - place * place, place * (place + 1) / 2};
    SIMD_UNROLL
    for (int axis = 0; axis < 3; axis++) {
        const double *f = h->at[axis];
        lanes at[3] = {{0}};
        SIMD_UNROLL
        for (int k = 0; k < 9; k++)
            at[k % 3] +=
                share[k / 3] * (1 - across) * f[k] + share[k / 3] * across * f[k % 3 * 3 + k / 3];
        c[0][axis] = at[1];
        c[1][axis] = (at[2] - at[0]) * 0.5;
        c[2][axis] = (at[2] + at[0]) * 0.5 - at[1];
    }
}

/* From the point of the line where |h| is least, d, a root is at least delta away, where
 * |h'| delta + |c2| delta^2 = d. It lies in the direction that the tangent alone would give. */
SIMD_INLINE lanes semi_major_axis(lanes c[3][3])
{
    const lanes tiny = splat(1e-290);
    lanes s = {0}, value[3], slope[3], speed2 = tiny;
    SIMD_UNROLL
    for (int turn = 0; turn < 3; turn++) {
        SIMD_UNROLL
        for (int axis = 0; axis < 3; axis++) {
            value[axis] = c[0][axis] + s * (c[1][axis] + s * c[2][axis]);
            slope[axis] = c[1][axis] + 2 * s * c[2][axis];
        }
        speed2 = lanes_dot(slope, slope) + tiny;
        if (turn < 2) {
            const lanes stiffness = speed2 + lanes_max(2 * lanes_dot(value, c[2]), splat(0));
            s = lanes_clamp(s - lanes_dot(value, slope) / stiffness, -1, 1);
        }
    }
    const lanes d = lanes_approximate_sqrt(lanes_dot(value, value) + tiny),
                speed = lanes_approximate_sqrt(speed2);
    const lanes bend = lanes_approximate_sqrt(lanes_dot(c[2], c[2]));
    const lanes delta =
        2 * d *
        lanes_approximate_inverse(speed + lanes_approximate_sqrt(speed2 + 4 * bend * d) + 1e-6 * d);
    const lanes real =
        delta * lanes_clamp(-lanes_dot(value, slope) * lanes_approximate_inverse(d * speed), -1, 1);
    const lanes imaginary2 = lanes_max(delta * delta - real * real, splat(0));
    const lanes left = s + real + 1, right = s + real - 1;
    return (lanes_sqrt(left * left + imaginary2) + lanes_sqrt(right * right + imaginary2)) * 0.5;
}

/* A line that bends less than this share of its cell's length counts as straight. */
static const double straight_bend = 1e-4;

/* Four lines in each direction. */
enum { LINES = 8 };
static const double line_across[LINES] = {0, 0, 0, 0, 1, 1, 1, 1};
static const double line_place[LINES] = {-1, -1.0 / 3, 1.0 / 3, 1, -1, -1.0 / 3, 1.0 / 3, 1};

static void ellipses(const hybem_samples *h, double a[2])
{
    double axes[LINES];
    SIMD_UNROLL
    for (int first = 0; first < LINES; first += LANES) {
        lanes c[3][3];
        fit_lines(h, load(line_across + first), load(line_place + first), c);
        store(axes + first, semi_major_axis(c));
    }
    for (int d = 0; d < 2; d++)
        a[d] = min2(min2(axes[4 * d], axes[4 * d + 1]), min2(axes[4 * d + 2], axes[4 * d + 3]));
}

/* On a straight line the roots lie on the ellipse through the target, whose foci are the ends. */
SIMD_INLINE lanes straight_axis(lanes c[3][3], double over_length)
{
    lanes low[3], high[3];
    SIMD_UNROLL
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = c[0][axis] - c[1][axis];
        high[axis] = c[0][axis] + c[1][axis];
    }
    const lanes a = lanes_dot(low, low) + 1e-290, b = lanes_dot(high, high) + 1e-290;
    return (a * lanes_rsqrt(a) + b * lanes_rsqrt(b)) * over_length;
}

static void batch_ellipses(const hybem_samples *x, const double *const y[3], int count,
                           double *const a[2], double lengths[2])
{
    double fits[3][3][LINES], length[LINES], bend[LINES];
    SIMD_UNROLL
    for (int first = 0; first < LINES; first += LANES) {
        lanes c[3][3];
        fit_lines(x, load(line_across + first), load(line_place + first), c);
        for (int k = 0; k < 9; k++)
            store(fits[k / 3][k % 3] + first, c[k / 3][k % 3]);
        store(length + first, 2 * lanes_sqrt(lanes_dot(c[1], c[1]) + 1e-280));
        store(bend + first, lanes_sqrt(lanes_dot(c[2], c[2])));
    }
    for (int d = 0; d < 2; d++) {
        lengths[d] = max2(max2(length[4 * d], length[4 * d + 1]),
                          max2(length[4 * d + 2], length[4 * d + 3]));
        for (int line = 4 * d; line < 4 * d + 4; line++)
            for (int t = 0; t < count; t += LANES) {
                lanes c[3][3];
                SIMD_UNROLL
                for (int k = 0; k < 9; k++)
                    c[k / 3][k % 3] = splat(fits[k / 3][k % 3][line]);
                SIMD_UNROLL
                for (int axis = 0; axis < 3; axis++)
                    c[0][axis] -= load(y[axis] + t);
                const lanes axes = bend[line] < straight_bend * lengths[d]
                                       ? straight_axis(c, 1 / length[line])
                                       : semi_major_axis(c);
                store(a[d] + t, line == 4 * d ? axes : lanes_min(axes, load(a[d] + t)));
            }
    }
}

const hybem_root_code HYBEM_SIMD_NAME(hybem_root_code) = {sample, ellipses, batch_ellipses};
