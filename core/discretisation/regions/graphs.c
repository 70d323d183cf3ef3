#include "discretisation/regions/graphs.h"

#include <string.h>

/* These were chosen so that the borders of tests/core/test_regions.c need the fewest panels. */

/* The least samples on a line that must find all borders, and on one that follows known ones. */
enum { DENSE_SAMPLES = 256, SPARSE_SAMPLES = 4 };
/* As shares of the window: the offset of a fit that has no allowance, the greatest of any fit, and
 * the greatest by which a thin strip may be closed. */
static const double close_offset = 1e-6, most_offset = 1e-4, most_closing = 0.01;
/* Two borders that cross are bent apart by at most this many times their play. */
static const double most_bending = 16;

/* The lines lie at Chebyshev points, of which 3 are among 9, and 9 among 27. */
enum { LINES = 27 };

/* A border, or one of the window's two sides. Offsets are in the coordinate along the lines. */
typedef struct {
    double places[LINES];
    hybem_graph graph;
    int above;            /* the region */
    double scale;         /* the length normal to the sides of a unit offset */
    double density;       /* the area of a unit square of the coordinates */
    double allowed, play; /* the offset that a fit may have, and that moving its ends may add */
} border;

typedef struct {
    hybem_sampler *sampler;
    const hybem_border_precision *precision;
    const hybem_region_cell *cell;
    hybem_interval interval;
    hybem_scan_line line;
    border *borders; /* from the low side to the high one */
    int count;
    double *hints;
    bool traced[LINES];
    int stride; /* between the lines of the present fit */
} fitter;

static double node(int k)
{
    return -cos(HYBEM_PI * (k + 0.5) / LINES);
}

static double across_at(const fitter *f, double s)
{
    return ((1 - s) * f->interval.ends[0] + (1 + s) * f->interval.ends[1]) / 2;
}

static double width_of(const fitter *f)
{
    return f->interval.ends[1] - f->interval.ends[0];
}

static void scan_line(fitter *f, int k, bool densely, int hint_count)
{
    const hybem_window *window = &f->cell->window;
    const int along = f->line.along = f->interval.along;
    const double length = hybem_window_length(window, along);
    f->line.across = across_at(f, node(k));
    f->line.from = window->low[along] + f->cell->inset[along];
    f->line.to = window->high[along] - f->cell->inset[along];
    hybem_line_scan(f->sampler, &f->line,
                    densely ? max2(DENSE_SAMPLES, length / f->precision->fine_step)
                            : max2(SPARSE_SAMPLES, length / f->precision->step),
                    f->hints, hint_count);
}

static bool take_line(fitter *f, int k)
{
    if (f->line.count + 1 != f->count)
        return false;
    for (int j = 0; j < f->line.count; j++)
        if (f->line.segments[j].region != f->borders[j].above)
            return false;
    for (int j = 1; j < f->line.count; j++)
        f->borders[j].places[k] = f->line.segments[j].start;
    f->borders[0].places[k] = f->cell->window.low[f->interval.along];
    f->borders[f->count - 1].places[k] = f->cell->window.high[f->interval.along];
    return f->traced[k] = true;
}

/* The middle of each strip on line k, from the lines so far. That finds strips of any thinness. */
static void predict(fitter *f, int k)
{
    memset(f->hints, 0, (size_t)f->count * sizeof *f->hints);
    for (int i = 0; i < LINES; i++) {
        double share = f->traced[i] / 2.0;
        for (int m = 0; m < LINES && f->traced[i]; m++)
            if (f->traced[m] && m != i)
                share *= (node(k) - node(m)) / (node(i) - node(m));
        for (int j = 0; j + 1 < f->count && f->traced[i]; j++)
            f->hints[j] += share * (f->borders[j].places[i] + f->borders[j + 1].places[i]);
    }
}

static bool trace(fitter *f)
{
    for (int k = f->stride / 2; k < LINES; k += f->stride) {
        if (f->traced[k])
            continue;
        predict(f, k);
        scan_line(f, k, false, f->count - 1);
        if (take_line(f, k))
            continue;
        scan_line(f, k, true, f->count - 1);
        if (!take_line(f, k))
            return false;
    }
    return true;
}

static void set_allowed(fitter *f, int j)
{
    const hybem_window *window = &f->cell->window;
    const hybem_allowance *allowances = f->precision->allowances;
    const int along = f->interval.along;
    border *b = &f->borders[j];
    b->scale = b->density = 0;
    for (int k = 4; k < LINES; k += 9) {
        double at[2];
        at[along] = b->places[k];
        at[1 - along] = across_at(f, node(k));
        const hybem_frame frame =
            hybem_element_frame(&f->sampler->mesh->elements[f->sampler->element], at);
        const double density = v3_norm(hybem_frame_area(&frame));
        b->scale = max2(b->scale, density / v3_norm(frame.tangent[1 - along]));
        b->density += density / 3;
    }
    const double length = window->high[along] - window->low[along];
    const double wanted =
        allowances
            ? min2(allowances[b[-1].above + 1].offset, allowances[b->above + 1].offset) / b->scale
            : close_offset * length;
    const double rounding = 2e-12 * max2(1, 0.1 * f->precision->size / b->scale);
    b->allowed = max2(min2(wanted, most_offset * length), rounding);
    b->play = 4 * b->allowed + min2(f->precision->thinnest / b->scale, most_closing * length);
}

/* The Chebyshev series, cut off where its tail is small, and tilted to keep its ends. Its last
 * terms must all be in that tail; three lines can thus show only a constant. */
static bool fit_border(const fitter *f, border *b)
{
    const int count = LINES / f->stride, most = count == 3   ? 0
                                                : count == 9 ? 5
                                                             : HYBEM_GRAPH_DEGREE;
    double terms[LINES] = {0}, tail = 0;
    for (int k = f->stride / 2; k < LINES; k += f->stride) {
        const double s = node(k), value = (b->places[k] - b->places[LINES / 2]) * 2 / count;
        double before = s, now = 1;
        for (int m = 0; m < count; m++) {
            terms[m] += value * now;
            const double next = 2 * s * now - before;
            before = now;
            now = next;
        }
    }
    terms[0] = terms[0] / 2 + b->places[LINES / 2];
    int degree = count - 1;
    while (degree > 0 && (tail += fabs(terms[degree])) <= (degree > 1 ? b->allowed / 2 : 2e-12))
        degree--;
    if (degree > most)
        return false;
    for (int m = degree + 1; m < count && degree > 0; m++)
        terms[m % 2] += terms[m];
    b->graph = (hybem_graph){.degree = degree};
    /* An end at a corner is only so exact, which tells on a steep border. */
    if (f->precision->allowances)
        b->play += fabs(terms[1]) * min2(1e-7 / width_of(f), 1e-3);
    memcpy(b->graph.terms, terms, (size_t)(degree + 1) * sizeof *terms);
    return true;
}

static double place_at(const fitter *f, int j, double s)
{
    return hybem_graph_at(&f->borders[j].graph, s);
}

/* No line lies very near an end, where a corner may still hide. */
static bool holds_to_end(fitter *f, int j, int end)
{
    const double inset = max2(1e-5, (4 * f->interval.doubts[end] + 1e-9) / width_of(f));
    const double s = (2 * end - 1) * (1 - min2(inset, 0.5));
    const double reach = 4 * f->borders[j].allowed;
    for (int side = -1; side <= 1; side += 2) {
        const double place = place_at(f, j, s) + side * reach;
        const double room = side * (place_at(f, j + side, s) - place);
        if (room > reach + 4 * f->borders[j + side].allowed + f->cell->inset[f->interval.along] &&
            hybem_sample_on(f->sampler, f->interval.along, across_at(f, s), place) !=
                f->borders[j - (side < 0)].above)
            return false;
    }
    return true;
}

static bool agrees(const fitter *f, const hybem_witness *witness, double *doubt)
{
    const double across = witness->at[1 - f->interval.along],
                 place = witness->at[f->interval.along];
    const double s = 2 * (across - f->interval.ends[0]) / width_of(f) - 1;
    if (fabs(s) > 1 + 1e-9)
        return true;
    int low = 0, high = f->count - 1;
    while (high - low > 1)
        *(place < place_at(f, (low + high) / 2, s) ? &high : &low) = (low + high) / 2;
    if (f->borders[low].above == witness->region ||
        place - place_at(f, low, s) < f->borders[low].play ||
        place_at(f, high, s) - place < f->borders[high].play)
        return true;
    /* A border along an end may lie just within it. */
    const int end = s > 0;
    const double reach = 2 * f->interval.doubts[end] + 4 * f->cell->inset[1 - f->interval.along];
    *doubt = max2(*doubt, f->interval.doubts[end]);
    return fabs(across - f->interval.ends[end]) <= reach &&
           hybem_sample_on(f->sampler, f->interval.along,
                           f->interval.ends[end] + (end ? -reach : reach),
                           place) == f->borders[low].above;
}

/* Sets *doubt to the width of any part at an end that is known to be in the wrong region. */
static bool agrees_with_cell(const fitter *f, double *doubt)
{
    const hybem_region_cell *cell = f->cell;
    const int along = f->interval.along;
    *doubt = 0;
    for (int k = 0; k < cell->witnesses.count; k++)
        if (!agrees(f, &cell->witnesses.items[k], doubt))
            return false;
    for (const hybem_scan_line *side = cell->sides[along]; side < cell->sides[along] + 2; side++)
        for (int k = 0; k < side->count; k++) {
            const double start = side->segments[k].start, end = hybem_segment_end(side, k);
            hybem_witness middle = {.region = side->segments[k].region};
            middle.at[along] = (start + end) / 2;
            middle.at[1 - along] = side->across;
            if ((end - start) * cell->window.scale[along] > f->precision->thinnest &&
                !agrees(f, &middle, doubt))
                return false;
        }
    return true;
}

static void move_end(hybem_graph *graph, double s, double to)
{
    const double shift = (to - hybem_graph_at(graph, s)) / 2;
    graph->terms[0] += shift;
    graph->terms[1] += s * shift;
    graph->degree = max_int(graph->degree, shift != 0);
}

/* Borders that nearly meet at an end are made to, so that the strip has a collapsed side. */
static bool join_ends(fitter *f, double s)
{
    for (int j = 1; j < f->count; j++) {
        const double gap = place_at(f, j, s) - place_at(f, j - 1, s);
        const double play = f->borders[j].play + f->borders[j - 1].play;
        if (gap < -play)
            return false;
        if (gap < play && j + 1 < f->count)
            move_end(&f->borders[j].graph, s, place_at(f, j - 1, s));
    }
    for (int j = f->count - 2; j > 0; j--)
        if (place_at(f, j + 1, s) - place_at(f, j, s) < f->borders[j].play + f->borders[j + 1].play)
            move_end(&f->borders[j].graph, s, place_at(f, j + 1, s));
    return true;
}

static bool fit_lines(fitter *f, double *doubt)
{
    for (int j = 1; j + 1 < f->count; j++) {
        set_allowed(f, j);
        if (!fit_border(f, &f->borders[j]))
            return false;
    }
    for (int k = 2; k < 2 * (f->count - 1); k++)
        if (!holds_to_end(f, k / 2, k % 2))
            return false;
    return agrees_with_cell(f, doubt) && join_ends(f, -1) && join_ends(f, 1);
}

/* The area between places on the lines and a graph. */
static double area_between(const fitter *f, const border *b, const hybem_graph *graph)
{
    double sum = 0;
    for (int k = f->stride / 2; k < LINES; k += f->stride)
        sum += fabs(hybem_graph_at(graph, node(k)) - b->places[k]) * sqrt(1 - node(k) * node(k));
    return sum * HYBEM_PI * f->stride / LINES * b->density * width_of(f) / 2;
}

static void remove_border(fitter *f, int j)
{
    memmove(f->borders + j, f->borders + j + 1, (size_t)(--f->count - j) * sizeof *f->borders);
}

/* A strip that is too thin for a panel goes to its neighbour; so does a negligible one at a side.
 */
static void drop_slivers(fitter *f, hybem_partition *partition)
{
    const hybem_allowance *allowances = f->precision->allowances;
    for (int j = 0; j + 1 < f->count && f->count > 2; j++) {
        const bool top = j + 2 == f->count;
        border *gone = &f->borders[top ? j : j + 1];
        const hybem_graph *kept = &f->borders[top ? j + 1 : j].graph;
        const hybem_misfit misfit = {area_between(f, gone, kept), {gone[-1].above, gone->above}};
        const bool thin = misfit.area < 2 * gone->play * gone->density * width_of(f);
        const bool negligible = allowances && (top || j == 0) &&
                                misfit.area < min2(allowances[misfit.regions[0] + 1].area,
                                                   allowances[misfit.regions[1] + 1].area);
        if (!thin && !negligible)
            continue;
        hybem_partition_add_misfit(f->sampler, partition, misfit);
        if (!top)
            f->borders[j].above = gone->above;
        remove_border(f, top ? j : j + 1);
        if (!top && j > 0 && f->borders[j - 1].above == f->borders[j].above)
            remove_border(f, j--);
        j--;
    }
}

/* Where two borders touch, their fits may cross. Then border j is bent away from its neighbour. */
static bool keep_apart(fitter *f, int j, int side)
{
    enum { TRIED = 100 };
    border *b = &f->borders[j];
    double lack = 0;
    for (int k = 0; k < TRIED; k++) {
        const double s = cos(HYBEM_PI * (k + 0.5) / TRIED);
        const double room = side * (place_at(f, j + side, s) - place_at(f, j, s));
        lack = max2(lack, b->allowed - room / (1 - s * s));
    }
    /* 1 - s^2 = (T_0 - T_2) / 2 */
    b->graph.terms[0] -= side * lack / 2;
    b->graph.terms[2] += side * lack / 2;
    b->graph.degree = max_int(b->graph.degree, lack > 0 ? 2 : 0);
    return lack <= most_bending * b->play;
}

static bool emit(fitter *f, double doubt, hybem_partition *partition)
{
    const int along = f->interval.along, misfits = partition->misfit_count;
    bool apart = true;
    drop_slivers(f, partition);
    for (int j = 1; j + 1 < f->count; j++)
        apart &= keep_apart(f, j, -1);
    for (int j = f->count - 2; j > 0; j--)
        apart &= keep_apart(f, j, 1);
    if (!apart) {
        partition->misfit_count = misfits;
        return false;
    }
    for (const border *b = f->borders; b + 1 < f->borders + f->count; b++) {
        const hybem_panel_strip strip = {
            along, f->interval.ends[0], f->interval.ends[1], {b[0].graph, b[1].graph}};
        const double doubted = doubt * f->cell->window.scale[0] * f->cell->window.scale[1] *
                               (b[1].graph.terms[0] - b[0].graph.terms[0]);
        hybem_partition_add(f->sampler, partition, (hybem_region_strip){strip, b->above});
        hybem_partition_add_misfit(f->sampler, partition,
                                   (hybem_misfit){doubted + area_between(f, b, &b->graph),
                                                  {b[-(b > f->borders)].above, b->above}});
    }
    return true;
}

static bool fit(fitter *f, hybem_partition *partition)
{
    scan_line(f, LINES / 2, true, 0);
    f->count = f->line.count + 1;
    if (!HYBEM_NEW(f->borders, f->count) || !HYBEM_NEW(f->hints, f->count))
        hybem_sampler_out_of_memory(f->sampler);
    if (f->sampler->status != HYBEM_OK || !f->borders || !f->hints)
        return false;
    for (int j = 0; j < f->line.count; j++)
        f->borders[j].above = f->line.segments[j].region;
    f->borders[0].graph.terms[0] = f->cell->window.low[f->interval.along];
    f->borders[f->count - 1].graph.terms[0] = f->cell->window.high[f->interval.along];
    take_line(f, LINES / 2);
    double doubt = 0;
    for (f->stride = LINES / 3; f->stride > 0 && trace(f); f->stride /= 3)
        if (fit_lines(f, &doubt))
            return emit(f, doubt, partition);
    return false;
}

bool hybem_interval_fit(hybem_sampler *sampler, const hybem_border_precision *precision,
                        const hybem_region_cell *cell, hybem_interval interval,
                        hybem_partition *partition)
{
    fitter f = {sampler, precision, cell, interval, .count = 0};
    const bool fits = fit(&f, partition);
    HYBEM_FREE_ALL(f.line.segments, f.borders, f.hints);
    return fits;
}
