#include "discretisation/regions/sampler.h"

#include <string.h>

#include "base/fail.h"

/* Up to this many regions, all are tried at every point. */
enum { FEW_REGIONS = 6, MOST_SEGMENTS = 5000 };
/* Two formulas for one border may disagree by rounding, or in the last digits that a user typed. So
 * an overlap or a gap counts only if it is wider than this share of the body's size. */
static const double least_fault = 1e-6;

void hybem_sampler_start(hybem_sampler *sampler, const hybem_conditions *conditions,
                         const hybem_mesh *mesh, int element, hybem_error *err)
{
    sampler->conditions = conditions;
    sampler->mesh = mesh;
    sampler->element = element;
    sampler->status = HYBEM_OK;
    sampler->err = err;
    sampler->last = HYBEM_NO_REGION;
}

static const hybem_element *element_of(const hybem_sampler *sampler)
{
    return &sampler->mesh->elements[sampler->element];
}

static int region_count(const hybem_sampler *sampler)
{
    return sampler->conditions->model->bodies[element_of(sampler)->body].region_count;
}

/* A pole has no normal, and z > -1 fails by rounding within 2e-8 of a unit sphere's. */
static hybem_spot spot_at(const hybem_sampler *sampler, const double at[2])
{
    double moved[2] = {at[0], at[1]};
    for (int side = 0; side < 4; side++)
        if (element_of(sampler)->collapsed >> side & 1 &&
            moved[hybem_side_axis(side)] * hybem_side_level(side) > 1 - 1e-7)
            moved[hybem_side_axis(side)] = (1 - 1e-7) * hybem_side_level(side);
    return hybem_spot_at(sampler->mesh, sampler->element, moved);
}

static double fault_width(const hybem_sampler *sampler)
{
    return min2(0.1, least_fault * hybem_body_of(sampler->mesh, sampler->element)->size /
                         element_of(sampler)->radius);
}

static int try_all(hybem_sampler *sampler, const double at[2], hybem_spot spot)
{
    static const double nudges[2][2] = {{1, 0.37}, {0.29, 1}};
    int region = HYBEM_NO_REGION;
    sampler->unchecked = 0;
    for (int k = 0; hybem_region_of(sampler->conditions, sampler->mesh, spot, &region,
                                    k == 2 ? sampler->err : NULL) != HYBEM_OK;
         k++) {
        if (k == 2) {
            sampler->status = HYBEM_ERR_ARGUMENT;
            break;
        }
        const double reach = fault_width(sampler);
        spot = spot_at(sampler, (double[]){at[0] - copysign(reach * nudges[k][0], at[0]),
                                           at[1] - copysign(reach * nudges[k][1], at[1])});
    }
    return region;
}

static bool holds(const hybem_sampler *sampler, int region, hybem_spot spot)
{
    return region >= 0 && region < region_count(sampler) &&
           hybem_region_holds(sampler->conditions, sampler->mesh, region, spot);
}

static int try_likely(hybem_sampler *sampler, const double at[2], hybem_spot spot)
{
    const int last = sampler->last;
    if (holds(sampler, last, spot))
        return last;
    int *known = sampler->neighbours[(last + 1) % HYBEM_SAMPLER_SLOTS];
    for (int k = 0; k < HYBEM_SAMPLER_NEIGHBOURS; k++)
        if (holds(sampler, known[k], spot))
            return known[k];
    int region = HYBEM_NO_REGION;
    for (int k = 2; k < 10 && region < 0; k++) {
        const int next = last + (k % 2 ? -1 : 1) * (k / 2);
        region = holds(sampler, next, spot) ? next : region;
    }
    region = region < 0 ? try_all(sampler, at, spot) : region;
    if (region != last) {
        memmove(known + 1, known, (HYBEM_SAMPLER_NEIGHBOURS - 1) * sizeof *known);
        known[0] = region;
    }
    return region;
}

int hybem_sample(hybem_sampler *sampler, const double at[2])
{
    if (sampler->status != HYBEM_OK)
        return sampler->last;
    const hybem_spot spot = spot_at(sampler, at);
    /* Now and then all are tried even so, to find a region that lies within another. */
    const int count = region_count(sampler);
    sampler->last = count <= FEW_REGIONS || ++sampler->unchecked > count / 2
                        ? try_all(sampler, at, spot)
                        : try_likely(sampler, at, spot);
    return sampler->last;
}

int hybem_sample_on(hybem_sampler *sampler, int along, double across, double s)
{
    return hybem_sample(sampler, (double[]){along ? across : s, along ? s : across});
}

void hybem_sampler_give_up(hybem_sampler *sampler, const double at[2])
{
    if (sampler->status == HYBEM_OK)
        sampler->status = hybem_refuse_at(
            sampler->conditions, sampler->mesh, spot_at(sampler, at), "/boundary/regions",
            "the regions change too often to be followed",
            "if a limit in `where` lies in the surface itself, as x^2 + y^2 < 1 on a cylinder of "
            "radius 1, move it off or use the normal",
            sampler->err);
}

void hybem_sampler_out_of_memory(hybem_sampler *sampler)
{
    if (sampler->status == HYBEM_OK)
        sampler->status = HYBEM_NO_MEMORY(sampler->err);
}

/* A segment that is only rounding gives its place to the next. */
static void add_segment(hybem_sampler *sampler, hybem_scan_line *line, double start, int region)
{
    if (line->count > 0 && start - line->segments[line->count - 1].start < 2e-13)
        start = line->segments[--line->count].start;
    if (line->count > 0 && line->segments[line->count - 1].region == region)
        return;
    if (line->count == MOST_SEGMENTS)
        hybem_sampler_give_up(sampler, (double[]){line->along ? line->across : start,
                                                  line->along ? start : line->across});
    else if (HYBEM_RESERVE(line->segments, line->capacity, line->count + 1))
        line->segments[line->count++] = (hybem_segment){start, region};
    else
        hybem_sampler_out_of_memory(sampler);
}

/* Taking the first region that holds would hide an overlap along the border. */
static void check_beside(hybem_sampler *sampler, const hybem_scan_line *line, double s, int other)
{
    const double at[2] = {line->along ? line->across : s, line->along ? s : line->across};
    const hybem_spot spot = spot_at(sampler, at);
    if (fabs(s) < 1 && sampler->status == HYBEM_OK && holds(sampler, other, spot))
        try_all(sampler, at, spot);
}

static void bisect(hybem_sampler *sampler, hybem_scan_line *line, hybem_segment low,
                   hybem_segment high)
{
    while (high.start - low.start > 2e-15 && sampler->status == HYBEM_OK) {
        hybem_segment middle = {.start = (low.start + high.start) / 2};
        middle.region = hybem_sample_on(sampler, line->along, line->across, middle.start);
        if (middle.region != high.region && middle.region != low.region)
            bisect(sampler, line, low, middle);
        *(middle.region == high.region ? &high : &low) = middle;
    }
    add_segment(sampler, line, (low.start + high.start) / 2, high.region);
    if (region_count(sampler) > FEW_REGIONS) {
        check_beside(sampler, line, low.start - 3 * fault_width(sampler), high.region);
        check_beside(sampler, line, low.start + 3 * fault_width(sampler), low.region);
    }
}

void hybem_line_scan(hybem_sampler *sampler, hybem_scan_line *line, double steps,
                     const double *hints, int hint_count)
{
    const int count = (int)ceil(steps);
    hybem_segment last = {line->from,
                          hybem_sample_on(sampler, line->along, line->across, line->from)};
    line->count = 0;
    add_segment(sampler, line, last.start, last.region);
    for (int k = 1, hint = 0; k <= count && sampler->status == HYBEM_OK;) {
        hybem_segment next = {.start = line->from + (line->to - line->from) * k / count};
        if (hint < hint_count && hints[hint] < next.start)
            next.start = hints[hint++];
        else
            k++;
        if (!(next.start > last.start))
            continue;
        next.region = hybem_sample_on(sampler, line->along, line->across, next.start);
        if (next.region != last.region)
            bisect(sampler, line, last, next);
        last = next;
    }
}
