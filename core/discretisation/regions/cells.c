#include "discretisation/regions/cells.h"

/* These were chosen for the fewest panels on the shapes of tests/core/test_regions.c. */

/* The samples along a side of an element, and of a part of it. */
enum { ELEMENT_SAMPLES = 16, CELL_SAMPLES = 512 };
/* A piece costs 1, and this much more for the logarithm of its aspect ratio and for each degree. */
static const double aspect_cost = 0.3, degree_cost = 0.05;
/* A cut keeps these shares of the borders' extent from their corners, and of the cell from its
 * ends.
 */
static const double cut_margin = 0.07, end_margin = 0.1;
/* Closed borders count as a speck if the cell is this many times as long. */
static const double speck_ratio = 8;

enum { LOCAL_STEPS = 13, MOST_CELLS = 4000, MOST_DEPTH = 200 };

typedef struct {
    hybem_sampler *sampler;
    hybem_witnesses corners;
    int cells; /* that have been divided */
} divider;

static void free_cell(hybem_region_cell *cell)
{
    for (int k = 0; k < 4; k++)
        free(cell->sides[k / 2][k % 2].segments);
    free(cell->witnesses.items);
    *cell = (hybem_region_cell){0};
}

static bool within(const hybem_window *window, const double at[2])
{
    return at[0] >= window->low[0] && at[0] <= window->high[0] && at[1] >= window->low[1] &&
           at[1] <= window->high[1];
}

static double longest(const hybem_window *window)
{
    return max2(hybem_window_length(window, 0), hybem_window_length(window, 1));
}

/* The sides are sampled densely, since a border may cut off very little of one. */
static hybem_region_cell make_cell(divider *job, const hybem_border_precision *precision,
                                   const double low[2], const double high[2],
                                   const hybem_witnesses *known, bool whole)
{
    hybem_sampler *sampler = job->sampler;
    hybem_region_cell cell = {
        hybem_window_of(&sampler->mesh->elements[sampler->element], low, high),
        .corners = &job->corners};
    for (int k = 0; k < known->count; k++)
        if (within(&cell.window, known->items[k].at) &&
            !hybem_witnesses_add(&cell.witnesses, known->items[k]))
            hybem_sampler_out_of_memory(sampler);
    for (int d = 0; d < 2; d++)
        cell.inset[d] =
            min2(4e-12 * precision->size / cell.window.scale[d], 1e-4 * (high[d] - low[d]));
    for (int k = 0; k < 4; k++) {
        const int d = k / 2, end = k % 2;
        hybem_scan_line *side = &cell.sides[d][end];
        *side = (hybem_scan_line){
            d, end ? high[1 - d] - cell.inset[1 - d] : low[1 - d] + cell.inset[1 - d],
            low[d] + cell.inset[d], high[d] - cell.inset[d], .count = 0};
        hybem_line_scan(sampler, side,
                        max2(whole ? ELEMENT_SAMPLES : CELL_SAMPLES,
                             hybem_window_length(&cell.window, d) / precision->fine_step),
                        NULL, 0);
    }
    if (!whole && cell.witnesses.count < 4 * LOCAL_STEPS)
        hybem_window_scan(sampler, &cell.window, (int[]){LOCAL_STEPS, LOCAL_STEPS}, &cell.witnesses,
                          NULL, NULL);
    return cell;
}

static hybem_region_strip whole_piece(const hybem_window *window, int region)
{
    return (hybem_region_strip){
        {0, window->low[1], window->high[1], {{0, {window->low[0]}}, {0, {window->high[0]}}}},
        region};
}

static bool is_uniform(const hybem_region_cell *cell)
{
    const hybem_scan_line *first = &cell->sides[0][0];
    bool uniform = first->count == 1;
    for (int k = 1; k < 4 && uniform; k++) {
        const hybem_scan_line *side = &cell->sides[k / 2][k % 2];
        uniform = side->count == 1 && side->segments->region == first->segments->region;
    }
    for (int k = 0; k < cell->witnesses.count && uniform; k++)
        uniform = cell->witnesses.items[k].region == first->segments->region;
    return uniform;
}

/* Each piece counts once, and a sliver or one of high degree for more. */
static double cost_of(const hybem_partition *partition, const hybem_window *window)
{
    double cost = 0;
    for (int k = 0; k < partition->piece_count; k++) {
        const hybem_panel_strip *strip = &partition->pieces[k].strip;
        const hybem_graph *bounds = strip->bounds;
        const double width = window->scale[1 - strip->along] * (strip->to - strip->from);
        const double height =
            window->scale[strip->along] * (bounds[1].terms[0] - bounds[0].terms[0]);
        cost += 1 + aspect_cost * fabs(log(width / height)) +
                degree_cost * max_int(bounds[0].degree, bounds[1].degree);
    }
    return cost;
}

static int crossings(const hybem_region_cell *cell, int d)
{
    return cell->sides[d][0].count + cell->sides[d][1].count - 2;
}

/* Appends the better of the fits in the two directions. With no partition, only says if there is
 * one. */
static bool fit_best(divider *job, const hybem_border_precision *precision, hybem_region_cell *cell,
                     hybem_partition *partition)
{
    hybem_sampler *sampler = job->sampler;
    hybem_partition candidates[2] = {0};
    double costs[2] = {INFINITY, INFINITY};
    if (is_uniform(cell)) {
        hybem_partition_add(sampler, candidates,
                            whole_piece(&cell->window, cell->sides[0][0].segments->region));
        costs[0] = 0;
    }
    /* The crossings on the sides along the lines need no cuts. */
    const int first = crossings(cell, 1) > crossings(cell, 0);
    for (int k = 0; k < 2; k++) {
        const int along = k ? 1 - first : first;
        const bool done =
            costs[0] == 0 || (isfinite(costs[0]) && (!partition || crossings(cell, along) == 0));
        if (!done && hybem_cell_fit(sampler, precision, cell, along, &candidates[k]))
            costs[k] = cost_of(&candidates[k], &cell->window);
    }
    const hybem_partition *best = &candidates[costs[1] < costs[0]];
    const bool fits = isfinite(min2(costs[0], costs[1]));
    for (int k = 0; partition && fits && k < best->piece_count; k++)
        hybem_partition_add(sampler, partition, best->pieces[k]);
    for (int k = 0; partition && fits && k < best->misfit_count; k++)
        hybem_partition_add_misfit(sampler, partition, best->misfits[k]);
    hybem_partition_free(candidates);
    hybem_partition_free(candidates + 1);
    return fits;
}

/* Of the points that are known to lie at borders. */
typedef struct {
    double count, sum[2], low[2], high[2];
} spread;

static void add_point(spread *points, const double at[2])
{
    for (int d = 0; d < 2; d++) {
        points->sum[d] += at[d];
        points->low[d] = points->count ? min2(points->low[d], at[d]) : at[d];
        points->high[d] = points->count ? max2(points->high[d], at[d]) : at[d];
    }
    points->count++;
}

static spread spread_of(const hybem_region_cell *cell)
{
    spread points = {0};
    for (int k = 0; k < cell->witnesses.count; k++)
        add_point(&points, cell->witnesses.items[k].at);
    for (int k = 0; k < 4; k++) {
        const hybem_scan_line *side = &cell->sides[k / 2][k % 2];
        for (int j = 1; j < side->count; j++) {
            double at[2] = {side->across, side->across};
            at[side->along] = side->segments[j].start;
            add_point(&points, at);
        }
    }
    if (points.count == 0) {
        add_point(&points, cell->window.low);
        add_point(&points, cell->window.high);
    }
    return points;
}

/* Whether lines on both sides of a cut pass the same regions as it does, and their borders go
 * nearly straight on. If not, it runs close to a tangent, a corner or a crossing, and would leave a
 * sliver. */
static bool is_clear(hybem_sampler *sampler, const hybem_window *window, int d, double place,
                     double margin)
{
    enum { STEPS = 128 };
    hybem_scan_line lines[3];
    bool clear = true;
    for (int k = 0; k < 3; k++) {
        const double inset = 1e-6 * (window->high[1 - d] - window->low[1 - d]);
        lines[k] = (hybem_scan_line){1 - d, place + (k - 1) * margin, window->low[1 - d] + inset,
                                     window->high[1 - d] - inset, .count = 0};
        if (clear)
            hybem_line_scan(sampler, &lines[k], STEPS, NULL, 0);
        clear &= lines[k].count == lines->count;
        for (int j = 0; clear && j < lines->count; j++)
            clear = lines[k].segments[j].region == lines->segments[j].region;
    }
    for (int j = 1; clear && j < lines->count; j++)
        clear = window->scale[1 - d] *
                    fabs(lines[0].segments[j].start - 2 * lines[1].segments[j].start +
                         lines[2].segments[j].start) <
                0.5 * window->scale[d] * margin;
    for (int k = 0; k < 3; k++)
        free(lines[k].segments);
    return clear;
}

/* Moves a cut onto a corner near it, or else to a place that is clear. */
static double adjusted(hybem_sampler *sampler, const hybem_region_cell *cell, int d, double place,
                       double extent)
{
    const hybem_window *window = &cell->window;
    const double margin = cut_margin * extent, length = window->high[d] - window->low[d];
    const double least = window->low[d] + end_margin * length,
                 most = window->high[d] - end_margin * length;
    place = clamp(place, least, most);
    for (int k = 0; k < cell->corners->count; k++) {
        const double *at = cell->corners->items[k].at;
        if (within(window, at) && fabs(at[d] - place) < 3 * margin && at[d] > least && at[d] < most)
            return at[d];
    }
    for (int k = 1; k < 10; k++) {
        const int steps = (k % 2 ? -1 : 1) * (k / 2);
        const double candidate = clamp(place + steps * margin, least, most);
        if (is_clear(sampler, window, d, candidate, margin))
            return candidate;
    }
    return place;
}

/* Borders that fill little of a cell are closed in on, by cells that shrink toward them. Others are
 * cut through their mean, which takes a circle to halves, to quarters, and to arcs that fit. */
static int choose_cut(hybem_sampler *sampler, const hybem_region_cell *cell, double *place)
{
    const double zoom = 5, most_room = 2.5;
    const hybem_window *window = &cell->window;
    const spread points = spread_of(cell);
    double extent[2], margin = 0;
    for (int d = 0; d < 2; d++)
        extent[d] = window->scale[d] * (points.high[d] - points.low[d]);
    int direction = extent[1] > extent[0];
    const double size = max2(extent[direction], longest(window) / (2 * LOCAL_STEPS));
    *place = points.sum[direction] / points.count;
    for (int k = 0; k < 4; k++) {
        const int d = k / 2;
        const double near = k % 2 ? points.high[d] : points.low[d];
        const double far = k % 2 ? window->high[d] : window->low[d];
        const double room = window->scale[d] * fabs(far - near);
        if (room > max2(margin, most_room * size)) {
            margin = room;
            direction = d;
            *place = near + (far - near) * max2(1 / zoom, size / room);
        }
    }
    *place =
        adjusted(sampler, cell, direction, *place,
                 min2(size, hybem_window_length(window, direction)) / window->scale[direction]);
    return direction;
}

static void halve(hybem_sampler *sampler, const hybem_region_cell *cell, hybem_window halves[2])
{
    double place = 0;
    const int d = choose_cut(sampler, cell, &place);
    halves[0] = halves[1] = cell->window;
    halves[0].high[d] = halves[1].low[d] = place;
}

static bool holds_corner(const divider *job, const hybem_window *window)
{
    const double reach = 1e-8;
    for (int k = 0; k < job->corners.count; k++) {
        const double *at = job->corners.items[k].at;
        if (at[0] > window->low[0] - reach && at[0] < window->high[0] + reach &&
            at[1] > window->low[1] - reach && at[1] < window->high[1] + reach)
            return true;
    }
    return false;
}

/* A smooth border fits in any cell that is small enough. So if one half after another fails, they
 * close in on a corner, which is then noted. */
static bool find_corner(divider *job, const hybem_border_precision *given, hybem_region_cell *cell)
{
    hybem_border_precision precision = *given;
    precision.allowances = NULL;
    precision.thinnest = 0;
    hybem_region_cell last = {0};
    const hybem_region_cell *failing = cell;
    hybem_window halves[2];
    for (int depth = 0, end = 0; end < 2 && depth < MOST_DEPTH; end++) {
        const double length = longest(&failing->window);
        if (length < 1e-10 * given->size || job->sampler->status != HYBEM_OK ||
            (length < 1e-3 * longest(&cell->window) && holds_corner(job, &failing->window)))
            break;
        if (end == 0)
            halve(job->sampler, failing, halves);
        hybem_region_cell half = make_cell(job, &precision, halves[end].low, halves[end].high,
                                           &failing->witnesses, false);
        if (fit_best(job, &precision, &half, NULL)) {
            free_cell(&half);
            continue;
        }
        free_cell(&last);
        last = half;
        failing = &last;
        depth++;
        end = -1;
    }
    const hybem_window *window = &failing->window;
    const hybem_witness corner = {
        .at = {(window->low[0] + window->high[0]) / 2, (window->low[1] + window->high[1]) / 2}};
    const bool found = longest(window) < 1e-6 * given->size && !holds_corner(job, window);
    free_cell(&last);
    if (found && !hybem_witnesses_add(&job->corners, corner))
        hybem_sampler_out_of_memory(job->sampler);
    return found;
}

/* A cell that is too small to matter, or to be divided, goes to the region at its middle. */
static bool give_whole(divider *job, const hybem_border_precision *precision,
                       const hybem_region_cell *cell, hybem_partition *partition)
{
    const hybem_window *window = &cell->window;
    const hybem_allowance *allowances = precision->allowances + 1;
    const int region =
        hybem_sample(job->sampler, (double[]){(window->low[0] + window->high[0]) / 2,
                                              (window->low[1] + window->high[1]) / 2});
    hybem_misfit misfit = {hybem_window_length(window, 0) * hybem_window_length(window, 1),
                           {region, region}};
    int *least = &misfit.regions[1];
    for (int k = 0; k < cell->witnesses.count; k++)
        if (allowances[cell->witnesses.items[k].region].area < allowances[*least].area)
            *least = cell->witnesses.items[k].region;
    for (int k = 0; k < 4; k++) {
        const hybem_scan_line *side = &cell->sides[k / 2][k % 2];
        for (int j = 0; j < side->count; j++)
            if (allowances[side->segments[j].region].area < allowances[*least].area)
                *least = side->segments[j].region;
    }
    if (misfit.area > allowances[*least].area &&
        min2(hybem_window_length(window, 0), hybem_window_length(window, 1)) >
            10 * precision->thinnest)
        return false;
    hybem_partition_add(job->sampler, partition, whole_piece(window, region));
    hybem_partition_add_misfit(job->sampler, partition, misfit);
    return true;
}

/* Cuts from side to side through a small closed border would make slivers. */
static bool holds_only_a_speck(const hybem_region_cell *cell)
{
    const hybem_window *window = &cell->window;
    if (crossings(cell, 0) + crossings(cell, 1) > 0 || is_uniform(cell))
        return false;
    const spread points = spread_of(cell);
    return speck_ratio * max2(window->scale[0] * (points.high[0] - points.low[0]),
                              window->scale[1] * (points.high[1] - points.low[1])) <
           longest(window);
}

static void divide(divider *job, const hybem_border_precision *precision, hybem_region_cell *cell,
                   hybem_partition *partition)
{
    /* Each corner costs a cut from side to side, so a cell with many is divided first. */
    enum { MOST_CORNERS = 6 };
    const int known = job->corners.count;
    const bool speck = holds_only_a_speck(cell);
    do {
        if (job->sampler->status != HYBEM_OK ||
            (!speck && fit_best(job, precision, cell, partition)) ||
            give_whole(job, precision, cell, partition))
            return;
    } while (!speck && job->corners.count < known + MOST_CORNERS &&
             find_corner(job, precision, cell));
    if (++job->cells > MOST_CELLS)
        hybem_sampler_give_up(job->sampler, cell->window.low);
    hybem_window halves[2];
    halve(job->sampler, cell, halves);
    for (int end = 0; end < 2; end++) {
        hybem_region_cell half =
            make_cell(job, precision, halves[end].low, halves[end].high, &cell->witnesses, false);
        divide(job, precision, &half, partition);
        free_cell(&half);
    }
}

void hybem_element_partition(hybem_sampler *sampler, const hybem_border_precision *precision,
                             const hybem_witnesses *witnesses, hybem_partition *partition)
{
    divider job = {.sampler = sampler};
    hybem_region_cell cell =
        make_cell(&job, precision, (double[]){-1, -1}, (double[]){1, 1}, witnesses, true);
    divide(&job, precision, &cell, partition);
    free_cell(&cell);
    free(job.corners.items);
}
