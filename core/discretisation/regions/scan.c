#include "discretisation/regions/scan.h"

bool hybem_witnesses_add(hybem_witnesses *list, hybem_witness witness)
{
    if (!HYBEM_RESERVE(list->items, list->capacity, list->count + 1))
        return false;
    list->items[list->count++] = witness;
    return true;
}

hybem_window hybem_window_of(const hybem_element *element, const double low[2],
                             const double high[2])
{
    enum { STEPS = 6 };
    hybem_window window = {{low[0], low[1]}, {high[0], high[1]}, {0, 0}};
    for (int j = 0; j <= STEPS; j++)
        for (int i = 0; i <= STEPS; i++) {
            const hybem_frame frame =
                hybem_element_frame(element, (double[]){low[0] + (high[0] - low[0]) * i / STEPS,
                                                        low[1] + (high[1] - low[1]) * j / STEPS});
            for (int d = 0; d < 2; d++)
                window.scale[d] = max2(window.scale[d], 1.02 * v3_norm(frame.tangent[d]));
        }
    return window;
}

double hybem_width_at(hybem_sampler *sampler, const hybem_witness *point, double reach)
{
    const hybem_frame frame =
        hybem_element_frame(&sampler->mesh->elements[sampler->element], point->at);
    hybem_scan_line line = {0};
    double width = reach;
    for (int d = 0; d < 2; d++) {
        const double scale = v3_norm(frame.tangent[d]), s = point->at[d];
        line.along = d;
        line.across = point->at[1 - d];
        line.from = max2(-1, s - reach / scale);
        line.to = min2(1, s + reach / scale);
        hybem_line_scan(sampler, &line, 2, &s, 1);
        double own = line.count > 0 ? 0 : reach;
        for (int k = 0; k < line.count; k++)
            if (line.segments[k].region == point->region && line.segments[k].start <= s &&
                hybem_segment_end(&line, k) >= s)
                own = k == 0 || k + 1 == line.count
                          ? reach
                          : scale * (hybem_segment_end(&line, k) - line.segments[k].start);
        width = min2(width, own);
    }
    free(line.segments);
    return width;
}

typedef struct {
    const hybem_window *window;
    const int *steps;
    int *regions; /* by row, then column */
} grid;

/* The outer points keep just off the sides, where borders often lie. */
static hybem_witness grid_point(const grid *g, int i, int j)
{
    hybem_witness point = {.region = g->regions[j * (g->steps[0] + 1) + i]};
    for (int d = 0; d < 2; d++) {
        const double share = clamp((double)(d ? j : i) / g->steps[d], 1.3e-6, 1 - 1.7e-6);
        point.at[d] = g->window->low[d] + share * (g->window->high[d] - g->window->low[d]);
    }
    return point;
}

/* How many of a point's two neighbours along a direction lie in another region. */
static int unlike_neighbours(const grid *g, int i, int j, int d)
{
    const int *own = g->regions + j * (g->steps[0] + 1) + i, step = d ? g->steps[0] + 1 : 1;
    const int index = d ? j : i;
    return (index > 0 && own[-step] != *own) + (index < g->steps[d] && own[step] != *own);
}

static int compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Rounding decides where the region differs at points far closer than any feature is wide. */
static bool is_noise(hybem_sampler *sampler, const hybem_witness *point)
{
    for (int k = 1; k <= 4; k++) {
        const double shift = 1.3e-9 * k;
        if (hybem_sample(sampler, (double[]){point->at[0] + shift, point->at[1] - 0.7 * shift}) !=
            point->region)
            return true;
    }
    return false;
}

/* The median over some of the points that lie alone between two neighbours. The tip of a corner
 * gives a few such points too, so the least would be too small. */
static double typical_width(hybem_sampler *sampler, const hybem_witnesses *lone, double step)
{
    enum { TRIED = 9 };
    double widths[TRIED];
    const int count = min_int(lone->count, TRIED);
    int noisy = 0;
    for (int k = 0; k < count; k++) {
        const hybem_witness *point = &lone->items[(size_t)k * lone->count / count];
        widths[k] = hybem_width_at(sampler, point, step);
        if (is_noise(sampler, point) && ++noisy > TRIED / 2)
            hybem_sampler_give_up(sampler, point->at);
    }
    qsort(widths, (size_t)count, sizeof *widths, compare_doubles);
    return count > 0 && widths[count / 2] > 1e-8 * step ? widths[count / 2] : INFINITY;
}

static void survey_grid(hybem_sampler *sampler, const grid *g, hybem_witnesses *witnesses,
                        hybem_region_size *sizes, double *narrowest)
{
    const double step[2] = {hybem_window_length(g->window, 0) / g->steps[0],
                            hybem_window_length(g->window, 1) / g->steps[1]};
    hybem_witnesses lone = {0};
    bool stored = true;
    for (int j = 0; j <= g->steps[1]; j++)
        for (int i = 0; i <= g->steps[0]; i++) {
            const hybem_witness point = grid_point(g, i, j);
            const int unlike[2] = {unlike_neighbours(g, i, j, 0), unlike_neighbours(g, i, j, 1)};
            if (unlike[0] + unlike[1] > 0)
                stored &= hybem_witnesses_add(witnesses, point);
            if (!sizes)
                continue;
            sizes[point.region + 1].area += step[0] * step[1] / 2; /* the steps err upward */
            sizes[point.region + 1].perimeter += unlike[0] * step[1] + unlike[1] * step[0];
            if (unlike[0] == 2 || unlike[1] == 2)
                stored &= hybem_witnesses_add(&lone, point);
        }
    if (!stored)
        hybem_sampler_out_of_memory(sampler);
    if (sizes)
        *narrowest = min2(*narrowest, typical_width(sampler, &lone, max2(step[0], step[1])));
    free(lone.items);
}

void hybem_window_scan(hybem_sampler *sampler, const hybem_window *window, const int steps[2],
                       hybem_witnesses *witnesses, hybem_region_size *sizes, double *narrowest)
{
    grid g = {window, steps, NULL};
    if (!HYBEM_NEW(g.regions, (size_t)(steps[0] + 1) * (steps[1] + 1))) {
        hybem_sampler_out_of_memory(sampler);
        return;
    }
    for (int j = 0; j <= steps[1]; j++)
        for (int k = 0; k <= steps[0]; k++) {
            const int i = j % 2 ? steps[0] - k : k; /* to and fro, so each follows a neighbour */
            g.regions[j * (steps[0] + 1) + i] = hybem_sample(sampler, grid_point(&g, i, j).at);
        }
    if (sampler->status == HYBEM_OK)
        survey_grid(sampler, &g, witnesses, sizes, narrowest);
    free(g.regions);
}

static double area_of(const hybem_element *element)
{
    const hybem_frame middle = hybem_element_frame(element, (double[]){0, 0});
    return 4 * v3_norm(hybem_frame_area(&middle));
}

/* Kronecker's sequence, with the golden and the silver ratio as its steps. Each round doubles the
 * points on every element. */
int hybem_region_search(const hybem_conditions *conditions, const hybem_mesh *mesh, int body,
                        int region, hybem_host *found, int most)
{
    enum { FIRST_POINTS = 256, MOST_POINTS = 1 << 22 };
    static const double steps[2] = {0.6180339887498949, 0.4142135623730951};
    const hybem_body *part = &mesh->bodies[body];
    const bool formula = conditions->model->bodies[body].regions[region].where.evaluate;
    int count = 0;
    for (int points = FIRST_POINTS; points <= (formula ? MOST_POINTS : FIRST_POINTS); points *= 2)
        for (int e = part->first; e < part->first + part->count; e++) {
            const double share = points * area_of(&mesh->elements[e]) / part->area;
            const int first = points == FIRST_POINTS ? 0 : (int)ceil(share / 2);
            for (int k = first; k < ceil(share); k++) {
                hybem_host point = {.element = e};
                for (int d = 0; d < 2; d++) {
                    const double turns = (k + 1) * steps[d] + e * HYBEM_PI * steps[1 - d];
                    point.at[d] = 2 * (turns - floor(turns)) - 1;
                }
                if (hybem_region_holds(conditions, mesh, region, hybem_spot_at(mesh, e, point.at)))
                    found[count++] = point;
                if (count == most)
                    return count;
            }
        }
    return count;
}
