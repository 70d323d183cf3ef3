#include "quadrature/moments.h"

#include <pthread.h>
#include <string.h>

#include "base/fail.h"
#include "base/vec3.h"
#include "quadrature/gauss.h"

/* Chebyshev's points with the interval's ends, so that no jump hides between two intervals. */
enum { ORDER = 16, POINTS = ORDER + 1, MOST_GAUSS = (ORDER + HYBEM_MOMENT_DEGREE) / 2 + 1 };
/* The depth brings an interval down to rounding. The budget bounds the work on a wild function. */
enum { MOST_DEPTH = 36, CUTS_PER_INTERVAL = 100 };

/* A step between two samples may be a jump if it holds this share of their whole change. Its place
 * is found so closely that it adds jump_error times the allowed error. */
static const double jump_share = 0.25, jump_error = 1e-3;
/* The shortest interval is at a pole if it still holds this share of the magnitude. */
static const double pole_share = 1e-2;

static struct {
    double nodes[POINTS];
    double tail[2][POINTS]; /* from the samples to the last two Chebyshev coefficients */
    double to_gauss[MOST_GAUSS + 1][MOST_GAUSS][POINTS];
} tables;

static void fill_tables(void)
{
    for (int i = 0; i < POINTS; i++) {
        tables.nodes[i] = sin(HYBEM_PI * (i - ORDER / 2.0) / ORDER);
        tables.tail[0][i] = (i % 2 ? -1.0 : 1.0) / (i % ORDER ? ORDER : 2 * ORDER);
        tables.tail[1][i] = 2 * tables.tail[0][i] * tables.nodes[i];
    }
    for (int count = ORDER / 2 + 1; count <= MOST_GAUSS; count++)
        for (int k = 0; k < count * POINTS; k++) {
            const double x = hybem_gauss_kept(count).nodes[k / POINTS], *nodes = tables.nodes;
            double lagrange = 1;
            for (int j = 0, i = k % POINTS; j < POINTS; j++)
                lagrange *= j == i ? 1 : (x - nodes[j]) / (nodes[i] - nodes[j]);
            tables.to_gauss[count][k / POINTS][k % POINTS] = lagrange;
        }
}

typedef struct {
    const hybem_moment_job *job;
    hybem_moments *moments;
    double magnitude, last_jump, narrowest;
    int cuts; /* that are left */
    double samples[POINTS][HYBEM_MOMENT_WIDTH];
} integration;

static void combine(const integration *work, const double shares[POINTS], double *values)
{
    for (int c = 0; c < work->job->width; c++) {
        double sum = 0;
        for (int i = 0; i < POINTS; i++)
            sum += shares[i] * work->samples[i][c];
        values[c] = sum;
    }
}

/* The moments of the polynomial through the samples. */
static void add_interval(const integration *work, double middle, double half)
{
    const hybem_moment_job *job = work->job;
    const hybem_gauss gauss = hybem_gauss_kept((ORDER + job->degree) / 2 + 1);
    double values[HYBEM_MOMENT_WIDTH] = {0}, legendre[HYBEM_MOMENT_DEGREE + 1];
    for (int g = 0; g < gauss.count; g++) {
        combine(work, tables.to_gauss[gauss.count][g], values);
        hybem_legendre(job->degree, middle + half * gauss.nodes[g], legendre);
        for (int k = 0; k <= job->degree; k++) {
            const double weight = half * gauss.weights[g] * legendre[k];
            for (int c = 0; c < (k ? job->weighted : job->width); c++)
                work->moments->values[k][c] += weight * values[c];
        }
    }
}

static double distance(const double *a, const double *b, int width)
{
    double greatest = 0;
    for (int c = 0; c < width; c++)
        greatest = max2(greatest, fabs(a[c] - b[c]));
    return greatest;
}

/* Where most of the samples' change lies in one step, it is narrowed down by bisection. Leaves
 * `ends` on the two sides of a jump, or NaN if the step turns out to be none. */
static hybem_status find_jump(integration *work, double middle, double half, double ends[2],
                              hybem_error *err)
{
    const hybem_moment_job *job = work->job;
    double total = 0, jump = 0, values[3][HYBEM_MOMENT_WIDTH];
    int first = 0;
    for (int i = 0; i < ORDER; i++) {
        const double step = distance(work->samples[i], work->samples[i + 1], job->width);
        first = step > jump ? i : first;
        jump = max2(jump, step);
        total += step;
    }
    const size_t bytes = (size_t)job->width * sizeof(double);
    for (int k = 0; k < 2; k++) {
        ends[k] = middle + half * tables.nodes[first + k];
        memcpy(values[k], work->samples[first + k], bytes);
    }
    bool found = jump > jump_share * total;
    const double narrow = max2(1e-15, jump_error * job->tolerance * work->magnitude / jump);
    while (found && ends[1] - ends[0] > narrow) {
        const double between = (ends[0] + ends[1]) / 2;
        HYBEM_TRY(job->evaluate(job->user, between, values[2], err));
        const int moved =
            distance(values[2], values[0], job->width) > distance(values[2], values[1], job->width);
        ends[moved] = between;
        memcpy(values[moved], values[2], bytes);
        const double left = distance(values[0], values[1], job->width);
        found = left > jump / 2 && left < 2 * jump;
    }
    if (!found)
        ends[0] = ends[1] = NAN;
    return HYBEM_OK;
}

/* Jumps are found from left to right. */
static void note_jump(integration *work, double place)
{
    if (place - work->last_jump < work->narrowest) {
        work->narrowest = place - work->last_jump;
        work->moments->narrow = place - work->narrowest / 2;
    }
    work->last_jump = place;
}

/* Every other cut is a halving, so that the depth says how short an interval is. */
static hybem_status integrate(integration *work, double from, double to, int depth, bool may_jump,
                              hybem_error *err)
{
    const hybem_moment_job *job = work->job;
    const double middle = (from + to) / 2, half = (to - from) / 2;
    for (const double *hint = job->hints; hint < job->hints + job->hint_count; hint++)
        if (*hint > from && *hint < to) {
            HYBEM_TRY(integrate(work, from, *hint, depth, true, err));
            return integrate(work, *hint, to, depth, true, err);
        }
    for (int i = 0; i < POINTS; i++) {
        const double s = i == 0 ? from : i == ORDER ? to : middle + half * tables.nodes[i];
        HYBEM_TRY(job->evaluate(job->user, s, work->samples[i], err));
    }
    double tails[2][HYBEM_MOMENT_WIDTH], error = 0, bulk = 0, height = 0;
    combine(work, tables.tail[0], tails[0]);
    combine(work, tables.tail[1], tails[1]);
    for (int c = 0; c < job->width; c++) {
        error = max2(error, half * (fabs(tails[0][c]) + fabs(tails[1][c])));
        height = max2(height, max2(fabs(work->samples[0][c]), fabs(work->samples[ORDER][c])));
        bulk = max2(bulk, half * min2(fabs(work->samples[ORDER / 4][c]),
                                      fabs(work->samples[3 * ORDER / 4][c])));
    }
    work->magnitude = max2(work->magnitude, bulk);
    /* A place is rounded, which leaves an error of the function's change times that rounding. */
    const double rounding = 4e-15 * distance(work->samples[0], work->samples[ORDER], job->width);
    const double allowed = job->tolerance * work->magnitude + min2(rounding, 1e-3 * bulk);
    if (error > allowed && depth < MOST_DEPTH && work->cuts-- > 0) {
        double ends[2] = {NAN, NAN};
        if (may_jump)
            HYBEM_TRY(find_jump(work, middle, half, ends, err));
        const bool halved = isnan(ends[0]);
        HYBEM_TRY(integrate(work, from, halved ? middle : ends[0], depth + halved, halved, err));
        if (!halved) {
            note_jump(work, ends[0]);
            work->moments->error += (ends[1] - ends[0]) * height; /* left out between the ends */
        }
        return integrate(work, halved ? middle : ends[1], to, depth + halved, halved, err);
    }

    if (depth == MOST_DEPTH && bulk > pole_share * work->magnitude)
        work->moments->pole = middle;
    work->moments->error += error;
    add_interval(work, middle, half);
    return HYBEM_OK;
}

hybem_status hybem_moments_find(const hybem_moment_job *job, hybem_moments *moments,
                                hybem_error *err)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_tables);
    for (int k = 0; k <= job->degree; k++)
        memset(moments->values[k], 0, (size_t)job->width * sizeof(double));
    moments->error = 0;
    moments->pole = moments->narrow = NAN;
    integration work;
    work.job = job;
    work.moments = moments;
    work.magnitude = job->magnitude;
    work.last_jump = -INFINITY;
    work.narrowest = 2;
    for (int k = 0; k < job->intervals; k++) {
        const int parts = job->dense[k] ? job->parts : 1;
        const double length = 2.0 / (job->intervals * parts);
        work.cuts = CUTS_PER_INTERVAL;
        for (int i = k * parts; i < (k + 1) * parts; i++)
            HYBEM_TRY(integrate(&work, i * length - 1, (i + 1) * length - 1, 0, true, err));
    }
    return HYBEM_OK;
}
