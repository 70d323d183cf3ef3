#include "discretisation/regions/fit.h"

#include "discretisation/regions/graphs.h"

/* Of cuts that nearly coincide, the one that is known best stands for all. */
typedef enum { AT_CORNER, AT_CROSSING, AT_END } cut_rank;

typedef struct {
    double place, doubt;
    cut_rank rank;
} cut;

static int compare_cuts(const void *a, const void *b)
{
    const cut *first = a, *second = b;
    return (first->place > second->place) - (first->place < second->place);
}

/* A border that only touches a side crosses the line just inside it twice, close together. */
static bool only_touches(hybem_sampler *sampler, const hybem_region_cell *cell, int d, int end,
                         int k)
{
    const hybem_scan_line *side = &cell->sides[d][end];
    const double start = side->segments[k].start, stop = hybem_segment_end(side, k);
    const double outside = side->across + (end ? 2 : -2) * cell->inset[1 - d];
    if (stop - start > 1e-3 * (side->to - side->from))
        return false;
    /* Beyond the element, the regions need not be sound. */
    hybem_error *err = sampler->err;
    const hybem_status status = sampler->status;
    sampler->err = NULL;
    const int region = hybem_sample_on(sampler, d, outside, (start + stop) / 2);
    sampler->err = err;
    sampler->status = status;
    return region != side->segments[k].region;
}

static int add_crossings(hybem_sampler *sampler, const hybem_region_cell *cell, int d, int end,
                         cut *cuts)
{
    const hybem_scan_line *side = &cell->sides[d][end];
    int count = 0;
    bool touched = false;
    for (int k = 0; k < side->count; k++) {
        const bool touches = only_touches(sampler, cell, d, end, k);
        const double start = side->segments[k].start;
        if (touches && k > 0 && k + 1 < side->count)
            cuts[count++] = (cut){(start + hybem_segment_end(side, k)) / 2, 0, AT_CROSSING};
        else if (!touches && !touched && k > 0)
            cuts[count++] = (cut){start, 0, AT_CROSSING};
        touched = touches;
    }
    return count;
}

/* The cuts along direction d, in order. */
static int find_cuts(hybem_sampler *sampler, const hybem_border_precision *precision,
                     const hybem_region_cell *cell, int d, cut *cuts)
{
    const hybem_window *window = &cell->window;
    int count = 0;
    cuts[count++] = (cut){window->low[d], 0, AT_END};
    cuts[count++] = (cut){window->high[d], 0, AT_END};
    for (int end = 0; end < 2; end++)
        count += add_crossings(sampler, cell, d, end, cuts + count);
    for (int k = 0; k < cell->corners->count; k++) {
        const double *at = cell->corners->items[k].at;
        if (at[d] > window->low[d] && at[d] < window->high[d] && at[1 - d] > window->low[1 - d] &&
            at[1 - d] < window->high[1 - d])
            cuts[count++] = (cut){at[d], 0, AT_CORNER};
    }
    qsort(cuts, (size_t)count, sizeof *cuts, compare_cuts);
    const double length = window->high[d] - window->low[d];
    const double least = clamp(precision->thinnest / window->scale[d], 1e-6 * length, length / 8);
    int kept = 0;
    for (int k = 1; k < count; k++) {
        const double apart = cuts[k].place - cuts[kept].place, doubt = cuts[kept].doubt;
        if (apart > least) {
            cuts[++kept] = cuts[k];
        } else if (cuts[k].rank > cuts[kept].rank) {
            cuts[kept] = cuts[k];
            cuts[kept].doubt = doubt + apart;
        } else {
            cuts[kept].doubt = max2(doubt, apart);
        }
    }
    return kept + 1;
}

/* Whether a piece reaches from side to side. */
static bool fills(const hybem_region_strip *piece, const hybem_window *window)
{
    const hybem_graph *bounds = piece->strip.bounds;
    return bounds[0].degree + bounds[1].degree == 0 &&
           bounds[0].terms[0] == window->low[piece->strip.along] &&
           bounds[1].terms[0] == window->high[piece->strip.along];
}

/* A cut that only served a sliver, since dropped, is taken back. */
static void unite_last(hybem_partition *partition, const hybem_window *window)
{
    hybem_region_strip *last = &partition->pieces[partition->piece_count - 1];
    if (fills(last - 1, window) && fills(last, window) && last[-1].region == last->region) {
        last[-1].strip.to = last->strip.to;
        partition->piece_count--;
    }
}

static bool fit_intervals(hybem_sampler *sampler, const hybem_border_precision *precision,
                          const hybem_region_cell *cell, int along, const cut *cuts, int count,
                          hybem_partition *partition)
{
    partition->piece_count = partition->misfit_count = 0;
    for (int k = 1; k < count; k++) {
        const hybem_interval interval = {
            along, {cuts[k - 1].place, cuts[k].place}, {cuts[k - 1].doubt, cuts[k].doubt}};
        if (!hybem_interval_fit(sampler, precision, cell, interval, partition) ||
            sampler->status != HYBEM_OK)
            return false;
        if (k > 1)
            unite_last(partition, &cell->window);
    }
    return true;
}

/* The region of the piece that begins, or ends, at a point of a cut. */
static int region_beyond(const hybem_partition *partition, int piece, int end, double place)
{
    const hybem_panel_strip *own = &partition->pieces[piece].strip;
    const double s = end ? -1 : 1;
    for (int k = piece; k >= 0 && k < partition->piece_count; k -= (int)s) {
        const hybem_panel_strip *strip = &partition->pieces[k].strip;
        if ((end ? strip->from == own->to : strip->to == own->from) &&
            hybem_graph_at(strip->bounds, s) <= place &&
            hybem_graph_at(strip->bounds + 1, s) >= place)
            return partition->pieces[k].region;
    }
    return partition->pieces[piece].region;
}

/* A piece that ends at a cut may go on beyond it, as a tip too small for the lines there to see.
 * Adds a witness of each such place. */
static void look_beyond_ends(hybem_sampler *sampler, const hybem_border_precision *precision,
                             const hybem_partition *partition, hybem_region_cell *cell)
{
    const hybem_window *window = &cell->window;
    for (int k = 0; k < 2 * partition->piece_count; k++) {
        const hybem_panel_strip *strip = &partition->pieces[k / 2].strip;
        const int along = strip->along, end = k % 2;
        const double s = 2 * end - 1, low = hybem_graph_at(strip->bounds, s),
                     high = hybem_graph_at(strip->bounds + 1, s);
        hybem_witness point = {.region = partition->pieces[k / 2].region};
        point.at[along] = (low + high) / 2;
        point.at[1 - along] = (end ? strip->to : strip->from) +
                              s * 2e-6 * (window->high[1 - along] - window->low[1 - along]);
        if ((high - low) * window->scale[along] >
                max2(precision->thinnest, 1e-12 * precision->size) &&
            region_beyond(partition, k / 2, end, point.at[along]) != point.region &&
            hybem_sample(sampler, point.at) == point.region &&
            !hybem_witnesses_add(&cell->witnesses, point))
            hybem_sampler_out_of_memory(sampler);
    }
}

bool hybem_cell_fit(hybem_sampler *sampler, const hybem_border_precision *precision,
                    hybem_region_cell *cell, int along, hybem_partition *partition)
{
    const hybem_scan_line *sides = cell->sides[1 - along];
    cut *cuts = NULL;
    if (!HYBEM_NEW(cuts, 2 + sides[0].count + sides[1].count + cell->corners->count)) {
        hybem_sampler_out_of_memory(sampler);
        return false;
    }
    const int count = find_cuts(sampler, precision, cell, 1 - along, cuts);
    const int known = cell->witnesses.count;
    bool fits = fit_intervals(sampler, precision, cell, along, cuts, count, partition);
    if (fits)
        look_beyond_ends(sampler, precision, partition, cell);
    if (cell->witnesses.count > known)
        fits = fit_intervals(sampler, precision, cell, along, cuts, count, partition);
    free(cuts);
    return fits;
}
