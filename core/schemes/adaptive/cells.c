#include "schemes/adaptive/cells.h"

#include "quadrature/gauss.h"
#include "schemes/adaptive/roots.h"

/* C of the error model. It is smaller for kernels like 1 / r, whose magnitude does not pile up
 * across a thin body. Fitted to tests/core/test_auto.c, which fails if either is ten to twenty
 * times smaller. */
static const double weak_constant = 0.2, strong_constant = 4;
/* The model does not hold for the few points that a looser tolerance would take. */
static const double loosest = 0.01;

/* A trapezoid in the element, as the image of (t, s) in [0, 1]^2. Lines of constant s run along
 * one coordinate, from ends[.][0] to ends[.][1]; the other coordinate is fixed[.]; the index is s.
 */
typedef struct {
    int along;
    double fixed[2], ends[2][2];
    bool singular; /* the target is where s = 0 */
} trapezoid;

typedef struct {
    const hybem_cell_job *job;
    const hybem_tile *tile;
    const hybem_root_code *code;
    vec3 y; /* from the element's anchor */
    hybem_lines *lines;
    int *cells;
    trapezoid shape;
} cover;

/* The ranges of t and s. */
typedef struct {
    double range[2][2];
} cell;

static double mix(const double ends[2], double share)
{
    return ends[0] + share * (ends[1] - ends[0]);
}

static double position(const trapezoid *shape, double t, double s)
{
    return mix((double[]){mix(shape->ends[0], t), mix(shape->ends[1], t)}, s);
}

double hybem_cell_growth(double center, double half, double a)
{
    if (!(half > 0))
        return 0;
    const double height2 = half * half * (a * a - 1), left = center + 1, right = center - 1;
    const double axis = max2(fabs(center) + half * a,
                             (sqrt(left * left + height2) + sqrt(right * right + height2)) / 2);
    return logf((float)(axis + sqrt(max2(axis * axis - 1, 0))));
}

/* The semi-major axis and the order for t and for s. */
static void assess(const cover *c, const cell *box, double a[2], double order[2])
{
    const trapezoid *shape = &c->shape;
    const int along = shape->along;
    double at[2][HYBEM_PADDING] = {{0}}, scale[HYBEM_PADDING] = {0};
    for (int j = 0; j < 3; j++) {
        double s = mix(box->range[1], j / 2.0);
        if (shape->singular) /* (x - y) / s is 0 / 0 at the target */
            s = max2(s, 1e-3 * box->range[1][1]);
        for (int i = 0; i < 3; i++) {
            at[along][3 * j + i] = position(shape, mix(box->range[0], i / 2.0), s);
            at[1 - along][3 * j + i] = mix(shape->fixed, s);
            scale[3 * j + i] = shape->singular ? 1 / s : 1;
        }
    }
    hybem_samples h;
    c->code->sample(c->job->element, at[0], at[1], scale, c->y, &h);
    c->code->ellipses(&h, a);

    /* t moves one coordinate; s moves the other, and on a triangle both. */
    const double *u = at[along], *v = at[1 - along], *clear = c->tile->clear;
    const int ray = fabs(u[6] - u[0]) > fabs(u[8] - u[2]) ? 0 : 2;
    const double half_t = fabs(u[8] - u[6]) / 2, half_s = fabs(v[6] - v[0]) / 2;
    const double half_ray = fabs(u[6 + ray] - u[ray]) / 2;
    const double relative_size[3] = {half_t / clear[along], half_s / clear[1 - along],
                                     half_ray / clear[along]};
    a[0] = min2(a[0], sqrt(1 + 1 / (relative_size[0] * relative_size[0] + 1e-8)));
    a[1] = min2(a[1], sqrt(1 + 1 / (relative_size[1] * relative_size[1] +
                                    relative_size[2] * relative_size[2] + 1e-8)));
    const int *degree = c->job->degree;
    const double grown[2] = {degree[along] * hybem_cell_growth(u[7], half_t, a[0]),
                             degree[1 - along] * hybem_cell_growth(v[4], half_s, a[1]) +
                                 degree[along] * hybem_cell_growth(u[3 + ray], half_ray, a[1])};
    for (int d = 0; d < 2; d++)
        order[d] = hybem_cell_order(c->job->log_tolerance + grown[d], a[d]);
}

static bool emit(const cover *c, const cell *box, const double order[2])
{
    const trapezoid *shape = &c->shape;
    hybem_gauss gauss[2];
    for (int d = 0; d < 2; d++)
        gauss[d] = hybem_gauss_kept(hybem_cell_points(order[d]));
    hybem_line *line = hybem_lines_extend(c->lines, gauss[1].count);
    const double *t = box->range[0];
    const double depth =
        fabs(shape->fixed[1] - shape->fixed[0]) * (box->range[1][1] - box->range[1][0]) / 2;
    for (int j = 0; line && j < gauss[1].count; j++) {
        const double s = mix(box->range[1], (1 + gauss[1].nodes[j]) / 2);
        const double from = position(shape, t[0], s), half = (position(shape, t[1], s) - from) / 2;
        line[j] = (hybem_line){.nodes = gauss[0].nodes,
                               .weights = gauss[0].weights,
                               .count = gauss[0].count,
                               .stride = 1,
                               .along = (short)shape->along,
                               .fixed = mix(shape->fixed, s),
                               .center = from + half,
                               .half = half,
                               .scale = fabs(half) * depth * gauss[1].weights[j],
                               .floor2 = hybem_cell_floor2(c->job->element)};
    }
    ++*c->cells;
    return line != NULL;
}

static bool subdivide(const cover *c, cell box)
{

    double a[2], order[2];
    assess(c, &box, a, order);
    int split = -1;
    for (int d = 0; d < 2; d++)
        if ((a[d] < HYBEM_LEAST_AXIS || order[d] > HYBEM_MOST_CELL_ORDER) &&
            box.range[d][1] - box.range[d][0] > HYBEM_LEAST_SHARE && (split < 0 || a[d] < a[split]))
            split = d;
    /* With the target on a line of the cell both axes are 1; then the longer side goes first. */
    if (split >= 0 && max2(a[0], a[1]) < 1.02 &&
        box.range[1 - split][1] - box.range[1 - split][0] >
            8 * (box.range[split][1] - box.range[split][0]) &&
        a[1 - split] - 1 < 4 * (a[split] - 1) + 1e-9)
        split = 1 - split;
    if (split < 0 || *c->cells > HYBEM_MOST_CELLS)
        return emit(c, &box, order);
    cell upper = box;
    box.range[split][1] = upper.range[split][0] = mix(box.range[split], 0.5);
    return subdivide(c, box) && subdivide(c, upper);
}

static bool cover_trapezoid(cover *c, trapezoid shape)
{
    c->shape = shape;
    return subdivide(c, (cell){{{0, 1}, {0, 1}}});
}

/* One triangle from the target to each side that it is not on. On a pole the area element cancels
 * 1/r by itself, and the whole tile is the triangle. */
static bool cover_around(cover *c, const double at[2])
{
    const double(*range)[2] = c->tile->range;
    const int pole = hybem_element_pole(c->job->element, at);
    for (int side = 0; side < 4; side++) {
        const int axis = hybem_side_axis(side), along = 1 - axis;
        const double base = range[axis][hybem_side_level(side) > 0], *ends = range[along];
        if (pole >= 0 ? side != (pole + 2) % 4 : fabs(base - at[axis]) < 1e-13)
            continue;
        const trapezoid shape = {
            along,
            {at[axis], base},
            {{pole >= 0 ? ends[0] : at[along], pole >= 0 ? ends[1] : at[along]},
             {ends[0], ends[1]}},
            true};
        if (!cover_trapezoid(c, shape))
            return false;
    }
    return true;
}

static bool holds(const hybem_cell_job *job, const hybem_tile *tile)
{
    const double *at = job->on_element;
    const int pole = hybem_element_pole(job->element, at);
    for (int d = 0; d < 2; d++)
        if ((pole < 0 || d == hybem_side_axis(pole)) &&
            (at[d] < tile->range[d][0] - 1e-13 || at[d] > tile->range[d][1] + 1e-13))
            return false;
    return true;
}

bool hybem_cover_tile(const hybem_cell_job *job, const hybem_tile *tile, hybem_lines *lines,
                      int *cells)
{
    cover c = {.job = job,
               .tile = tile,
               .code = HYBEM_SIMD_PICK(hybem_root_code, hybem_isa_chosen()),
               .y = job->on_element ? hybem_element_offset(job->element, job->on_element)
                                    : v3_sub(job->target, job->element->anchor),
               .lines = lines};
    c.cells = cells;
    if (job->on_element && holds(job, tile))
        return cover_around(&c, job->on_element);
    const double *u = tile->range[0], *v = tile->range[1];
    return cover_trapezoid(&c, (trapezoid){0, {v[0], v[1]}, {{u[0], u[1]}, {u[0], u[1]}}, false});
}

double hybem_cell_log_tolerance(double tolerance, int power)
{

    const double log_tolerance =
        log((power > 3 ? strong_constant : weak_constant) / min2(tolerance, loosest));
    return log_tolerance + max2(power / 2.0 - 1, 0) * log(1 + log_tolerance / 2);
}
