#include "nurbs/element.h"

#include <string.h>

#include "quadrature/gauss.h"

/* What counts as zero, relative to the quantity that it is compared with. Each is set a little
 * above the rounding error of the test that uses it. */
static const double zero_slope = 1e-9, zero_height = 2e-15, zero_weight_change = 4e-16,
                    zero_determinant = 1e-14;
/* The area element counts as vanishing below this share of that at the middle, and a point is then
 * moved inward by the same share. It is near the root of the precision. */
static const double pole_offset = 1e-7;
/* Heuristic: a field is shown up to this coordinate toward a graded side, which is about 1 % of
 * the element's width from the edge. */
static const double graded_limit = 0.85;
/* The search for the nearest point ends at this relative gain; the counts only bound the work. */
static const double least_gain = 1e-10;
enum { MOST_DESCENT_STEPS = 50, MOST_STEP_HALVINGS = 8 };
/* Areas and volumes aim at this relative error, on squares of at least this half-side. */
static const double measure_tolerance = 1e-13, least_half_side = 0.01;

/* Bezier coefficients to powers of s on [-1, 1], in place: de Casteljau's algorithm on
 * polynomials, b <- (b0 + b1) / 2 + s (b1 - b0) / 2. */
static void to_powers(hybem_weighted *first, int degree, int step)
{
    for (int c = 0; c < 4; c++) {
        double b[HYBEM_SIDE][HYBEM_SIDE];
        for (int i = 0; i <= degree; i++)
            b[i][0] = first[i * step].at[c];
        for (int level = 1; level <= degree; level++)
            for (int i = 0; i + level <= degree; i++)
                for (int k = level; k >= 0; k--)
                    b[i][k] = (k < level ? b[i][k] + b[i + 1][k] : 0) / 2 +
                              (k > 0 ? b[i + 1][k - 1] - b[i][k - 1] : 0) / 2;
        for (int k = 0; k <= degree; k++)
            first[k * step].at[c] = b[0][k];
    }
}

static bool side_collapsed(const int degree[2], const hybem_weighted *bezier, int side,
                           double tolerance)
{
    const int axis = hybem_side_axis(side), step[2] = {1, degree[0] + 1};
    const hybem_weighted *first = bezier + (hybem_side_level(side) > 0) * degree[axis] * step[axis];
    for (int k = 1; k <= degree[1 - axis]; k++)
        if (v3_distance(hybem_unweigh(first[k * step[1 - axis]]), hybem_unweigh(*first)) >
            tolerance)
            return false;
    return true;
}

static bool side_graded(const int degree[2], const hybem_weighted *bezier, int side, double radius)
{
    const int axis = hybem_side_axis(side), step[2] = {1, degree[0] + 1};
    const bool high = hybem_side_level(side) > 0;
    const hybem_weighted *point = bezier + high * (degree[axis] - 1) * step[axis];
    for (int k = 0; k <= degree[1 - axis]; k++, point += step[1 - axis])
        if (v3_distance(hybem_unweigh(point[0]), hybem_unweigh(point[step[axis]])) >
            zero_slope * radius)
            return false;
    return true;
}

static double plane_tolerance(const hybem_element *element, vec3 x)
{
    return zero_height * (v3_norm(x) + v3_norm(element->anchor) + element->radius);
}

static double height_above(const hybem_element *element, vec3 x)
{
    const hybem_frame middle = hybem_element_frame(element, (double[]){0, 0});
    return v3_dot(v3_unit(hybem_frame_area(&middle)), v3_sub(x, element->anchor));
}

static void set_powers(hybem_element *element, const hybem_weighted *bezier)
{
    const int columns = element->degree[0] + 1, rows = element->degree[1] + 1;
    hybem_weighted *power = element->power;
    const vec3 corner = hybem_unweigh(bezier[0]);
    for (int k = 0; k < columns * rows; k++)
        power[k] = hybem_weigh(v3_sub(hybem_unweigh(bezier[k]), corner), bezier[k].at[3]);
    for (int j = 0; j < rows; j++)
        to_powers(power + j * columns, columns - 1, 1);
    for (int i = 0; i < columns; i++)
        to_powers(power + i, rows - 1, columns);
    const vec3 shift = hybem_unweigh(power[0]);
    element->anchor = v3_add(corner, shift);
    for (int k = 0; k < columns * rows; k++)
        v3_store(power[k].at, v3_step(v3_load(power[k].at), -power[k].at[3], shift));
}

void hybem_element_init(hybem_element *element, const int degree[2], const hybem_weighted *bezier,
                        hybem_weighted *power, double tolerance)
{
    *element = (hybem_element){
        .degree = {degree[0], degree[1]}, .power = power, .box = hybem_box_empty(), .flat = true};
    set_powers(element, bezier);
    const int count = (degree[0] + 1) * (degree[1] + 1);
    for (int k = 0; k < count; k++) {
        const vec3 x = hybem_unweigh(bezier[k]);
        hybem_box_add(&element->box, hybem_box_around(x, 0));
        element->radius = max2(element->radius, v3_distance(x, element->anchor));
        element->rational |= fabs(bezier[k].at[3] - 1) > zero_weight_change;
    }
    for (int k = 0; k < count && element->flat; k++)
        element->flat = hybem_element_coplanar(element, hybem_unweigh(bezier[k]));
    for (int side = 0; side < 4; side++) {
        element->collapsed |= (unsigned)side_collapsed(degree, bezier, side, tolerance) << side;
        element->graded |= (unsigned)side_graded(degree, bezier, side, element->radius) << side;
    }
}

vec3 hybem_element_offset(const hybem_element *element, const double at[2])
{
    hybem_weighted sum = {{0}};
    for (int j = element->degree[1]; j >= 0; j--) {
        const hybem_weighted *row = element->power + j * (element->degree[0] + 1);
        hybem_weighted line = row[element->degree[0]];
        for (int i = element->degree[0] - 1; i >= 0; i--) {
#pragma GCC unroll 4
            for (int c = 0; c < 4; c++)
                line.at[c] = line.at[c] * at[0] + row[i].at[c];
        }
#pragma GCC unroll 4
        for (int c = 0; c < 4; c++)
            sum.at[c] = sum.at[c] * at[1] + line.at[c];
    }
    return v3_scale(1 / sum.at[3], v3_load(sum.at));
}

vec3 hybem_element_point(const hybem_element *element, const double at[2])
{
    return v3_add(element->anchor, hybem_element_offset(element, at));
}

void hybem_element_slice(const hybem_element *element, double eta, hybem_slice *line)
{
    const int columns = element->degree[0] + 1;
    for (int i = 0; i < columns; i++) {
        double value[4] = {0}, slope[4] = {0};
        for (int j = element->degree[1]; j >= 0; j--) {
#pragma GCC unroll 4
            for (int c = 0; c < 4; c++) {
                slope[c] = slope[c] * eta + value[c];
                value[c] = value[c] * eta + element->power[j * columns + i].at[c];
            }
        }
        memcpy(line->value[i], value, sizeof value);
        memcpy(line->slope[i], slope, sizeof slope);
    }
}

hybem_frame hybem_slice_frame(const hybem_element *element, const hybem_slice *line, double xi)
{
    double sum[4] = {0}, slope[2][4] = {{0}};
    for (int i = element->degree[0]; i >= 0; i--) {
#pragma GCC unroll 4
        for (int c = 0; c < 4; c++) {
            slope[0][c] = slope[0][c] * xi + sum[c];
            slope[1][c] = slope[1][c] * xi + line->slope[i][c];
            sum[c] = sum[c] * xi + line->value[i][c];
        }
    }
    const double inverse = 1 / sum[3];
    const vec3 offset = v3_scale(inverse, v3_load(sum));
    hybem_frame frame = {.x = v3_add(element->anchor, offset), .weight = sum[3]};
    for (int d = 0; d < 2; d++)
        frame.tangent[d] = v3_scale(inverse, v3_step(v3_load(slope[d]), -slope[d][3], offset));
    return frame;
}

hybem_frame hybem_element_frame(const hybem_element *element, const double at[2])
{
    hybem_slice line;
    hybem_element_slice(element, at[1], &line);
    return hybem_slice_frame(element, &line, at[0]);
}

void hybem_element_speeds(const hybem_element *element, double speeds[2])
{
    enum { HALF = 3 };
    speeds[0] = speeds[1] = 0;
    for (int j = -HALF; j <= HALF; j++) {
        hybem_slice line;
        hybem_element_slice(element, (double)j / HALF, &line);
        for (int i = -HALF; i <= HALF; i++) {
            const hybem_frame frame = hybem_slice_frame(element, &line, (double)i / HALF);
            for (int d = 0; d < 2; d++)
                speeds[d] = max2(speeds[d], v3_norm(frame.tangent[d]));
        }
    }
}

double hybem_element_mean_jacobian(const hybem_element *element)
{
    const double *nodes = hybem_gauss_kept(2).nodes;
    double sum = 0;
    for (int k = 0; k < 4; k++) {
        const hybem_frame frame =
            hybem_element_frame(element, (double[]){nodes[k % 2], nodes[k / 2]});
        sum += v3_norm(hybem_frame_area(&frame));
    }
    return sum / 4;
}

void hybem_element_off_poles(const hybem_element *element, const double at[2], double moved[2])
{
    const hybem_frame frame = hybem_element_frame(element, at);
    const hybem_frame middle = hybem_element_frame(element, (double[]){0, 0});
    const bool vanishes =
        v3_norm(hybem_frame_area(&frame)) < pole_offset * v3_norm(hybem_frame_area(&middle));
    for (int d = 0; d < 2; d++)
        moved[d] = vanishes ? at[d] * (1 - pole_offset) : at[d];
}

vec3 hybem_element_normal(const hybem_element *element, const double at[2])
{
    double moved[2];
    hybem_element_off_poles(element, at, moved);
    const hybem_frame frame = hybem_element_frame(element, moved);
    return v3_unit(hybem_frame_area(&frame));
}

void hybem_element_off_edges(const hybem_element *element, double at[2])
{
    for (int side = 0; side < 4; side++)
        if (element->graded >> side & 1 &&
            at[hybem_side_axis(side)] * hybem_side_level(side) > graded_limit)
            at[hybem_side_axis(side)] = graded_limit * hybem_side_level(side);
}

int hybem_element_pole(const hybem_element *element, const double at[2])
{
    for (int side = 0; side < 4; side++)
        if (element->collapsed >> side & 1 && at[hybem_side_axis(side)] == hybem_side_level(side))
            return side;
    return -1;
}

double hybem_element_taper(const hybem_element *element, const double at[2])
{
    double taper = 1;
    for (int side = 0; side < 4; side++)
        if (element->collapsed >> side & 1)
            taper *= 1 - hybem_side_level(side) * at[hybem_side_axis(side)];
    return taper;
}

bool hybem_element_coplanar(const hybem_element *element, vec3 x)
{
    return element->flat && fabs(height_above(element, x)) <= plane_tolerance(element, x);
}

/* The Gauss-Newton step, with the coordinates that are held or press on a bound left out. */
static void descent(const hybem_frame *frame, vec3 x, int held, const double at[2], double step[2])
{
    const vec3 gap = v3_sub(x, frame->x), *t = frame->tangent;
    const double pull[2] = {v3_dot(gap, t[0]), v3_dot(gap, t[1])};
    const double g[2] = {v3_dot(t[0], t[0]), v3_dot(t[1], t[1])}, skew = v3_dot(t[0], t[1]);
    const double determinant = g[0] * g[1] - skew * skew;
    bool coupled = held < 0 && determinant > zero_determinant * g[0] * g[1];
    for (int d = 0; coupled && d < 2; d++) {
        step[d] = (g[1 - d] * pull[d] - skew * pull[1 - d]) / determinant;
        coupled = !(fabs(at[d]) == 1 && step[d] * at[d] > 0);
    }
    for (int d = 0; !coupled && d < 2; d++)
        step[d] = d == held || !(g[d] > 0) ? 0 : pull[d] / g[d];
}

static double descend(const hybem_element *element, int held, vec3 x, double at[2])
{
    hybem_frame frame = hybem_element_frame(element, at);
    double distance = v3_distance(frame.x, x);
    for (int turn = 0; turn < MOST_DESCENT_STEPS; turn++) {
        double step[2], trial[2], gain = 0;
        descent(&frame, x, held, at, step);
        const double longest = max2(1, max2(fabs(step[0]), fabs(step[1])));
        for (int halvings = 0; halvings < MOST_STEP_HALVINGS && !(gain > 0); halvings++) {
            for (int d = 0; d < 2; d++)
                trial[d] = clamp(at[d] + ldexp(step[d], -halvings) / longest, -1, 1);
            gain = distance - v3_distance(hybem_element_point(element, trial), x);
        }
        if (!(gain > 0))
            break;
        memcpy(at, trial, sizeof trial);
        frame = hybem_element_frame(element, at);
        distance = v3_distance(frame.x, x);
        if (gain < least_gain * distance)
            break;
    }
    return distance;
}

double hybem_element_nearest(const hybem_element *element, int side, vec3 x, double at[2])
{
    /* The starts keep off the sides, where a pole would leave the descent no direction. */
    const int count[2] = {2 * element->degree[0] + 1, 2 * element->degree[1] + 1};
    const int held = side < 0 ? -1 : hybem_side_axis(side);
    double best = INFINITY;
    at[0] = at[1] = 0;
    for (int j = 0; j < (held == 1 ? 1 : count[1]); j++)
        for (int i = 0; i < (held == 0 ? 1 : count[0]); i++) {
            double start[2] = {(2.0 * i + 1) / count[0] - 1, (2.0 * j + 1) / count[1] - 1};
            if (held >= 0)
                start[held] = hybem_side_level(side);
            const double distance = v3_distance(hybem_element_point(element, start), x);
            if (distance < best) {
                best = distance;
                memcpy(at, start, sizeof start);
            }
        }
    return descend(element, held, x, at);
}

double hybem_element_farthest(const hybem_element *element, vec3 x)
{
    double farthest = 0;
    for (int j = -1; j <= 1; j++)
        for (int i = -1; i <= 1; i++)
            farthest =
                max2(farthest, v3_distance(hybem_element_point(element, (double[]){i, j}), x));
    return farthest;
}

typedef struct {
    double area, volume;
} measures;

static measures measure_square(const hybem_element *element, double u, double v, double half,
                               int order)
{
    const hybem_gauss gauss = hybem_gauss_kept(order);
    measures sum = {0, 0};
    for (int j = 0; j < order; j++) {
        hybem_slice line;
        hybem_element_slice(element, v + half * gauss.nodes[j], &line);
        for (int i = 0; i < order; i++) {
            const hybem_frame frame = hybem_slice_frame(element, &line, u + half * gauss.nodes[i]);
            const vec3 area = v3_scale(half * half * gauss.weights[i] * gauss.weights[j],
                                       hybem_frame_area(&frame));
            sum.area += v3_norm(area);
            sum.volume += v3_dot(frame.x, area) / 3;
        }
    }
    return sum;
}

static void measure_adaptively(const hybem_element *element, double u, double v, double half,
                               double *area, double *volume)
{
    const double scale = element->radius * element->radius * half;
    const double reach = v3_norm(element->anchor) + element->radius;
    int order = max_int(element->degree[0], element->degree[1]) + 1;
    measures now = measure_square(element, u, v, half, order);
    bool settled = false;
    for (int turn = 0; turn < 4 && !settled; turn++) {
        const measures before = now;
        order += 1 + 2 * turn;
        now = measure_square(element, u, v, half, order);
        settled = fabs(now.area - before.area) <= measure_tolerance * scale &&
                  fabs(now.volume - before.volume) <= measure_tolerance * scale * reach;
    }
    if (settled || half < least_half_side || !isfinite(now.area)) {
        *area += now.area;
        *volume += now.volume;
        return;
    }
    for (int k = 0; k < 4; k++)
        measure_adaptively(element, u + (k & 1 ? half : -half) / 2, v + (k & 2 ? half : -half) / 2,
                           half / 2, area, volume);
}

void hybem_element_measure(const hybem_element *element, double *area, double *volume)
{
    measure_adaptively(element, 0, 0, 1, area, volume);
}
