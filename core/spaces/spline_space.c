/* The isogeometric space: the patches' own NURBS basis. */
#include "base/fail.h"
#include "mesh/weld.h"
#include "quadrature/gauss.h"
#include "spaces/space.h"

/* Heuristic. In a discontinuous space, the outer collocation points move inward by these shares
 * of the way to the next. */
static const double side_shift = 0.25, pole_shift = 0.45;
/* Of the master element; well above the rounding of knots. */
static const double snap_distance = 1e-9;

/* Where a Greville point lies in one direction: in one element, or on the line between two. */
typedef struct {
    int count;
    int cell[2];
    double at[2];
} greville_place;

typedef struct {
    bool discontinuous;
    hybem_rim rim;
    int *numbers; /* the node of each control point */
    size_t points;
    hybem_host *hosts;
    int *host_points; /* the control point of each */
    size_t host_count;
    greville_place *places[2];
    hybem_groups hosts_by_node;
} node_numbering;

/* Greville points of uniform knots are simple fractions, and must be recognised as such. */
static double snap(double coordinate, int degree)
{
    const double nearest = round(coordinate * degree) / degree;
    return fabs(coordinate - nearest) < snap_distance ? nearest + 0.0 : coordinate;
}

/* The first and the last point move inward by these shares of the way to the next. */
static double collocation_point(const hybem_basis *basis, int i, const double shifts[2])
{
    const double own = hybem_basis_greville(basis, i);
    if (i > 0 && i < basis->count - 1)
        return own;
    return own + shifts[i > 0] * (hybem_basis_greville(basis, i ? i - 1 : 1) - own);
}

static void place_greville_points(const hybem_basis *basis, const double shifts[2],
                                  greville_place *places)
{
    for (int s = basis->degree, cell = 0; s < basis->count; s++) {
        if (hybem_span_empty(basis, s))
            continue;
        const double *ends = basis->knots + s;
        for (int i = s - basis->degree; i <= s; i++) {
            const double share =
                (collocation_point(basis, i, shifts) - ends[0]) / (ends[1] - ends[0]);
            const double at = snap(2 * share - 1, basis->degree);
            greville_place *place = &places[i];
            if (fabs(at) <= 1 && place->count < 2) {
                place->cell[place->count] = cell;
                place->at[place->count++] = at;
            }
        }
        cell++;
    }
}

/* Lists the hosts of a patch's control points, and the points on its rim. */
static hybem_status collocate(node_numbering *job, const hybem_mesh *mesh, const hybem_patch *patch,
                              const hybem_grid *grid, hybem_error *err)
{
    for (int d = 0; d < 2; d++) {
        free(job->places[d]);
        if (!HYBEM_NEW(job->places[d], patch->basis[d].count))
            return HYBEM_NO_MEMORY(err);
        /* Farther from a pole, where the neighbours on both sides come close. */
        const hybem_element *first = &mesh->elements[grid->first];
        const hybem_element *last = first + grid->count[0] * grid->count[1] - 1;
        const double shifts[2] = {
            job->discontinuous * (first->collapsed & (d ? 1 : 8) ? pole_shift : side_shift),
            job->discontinuous * (last->collapsed & (d ? 4 : 2) ? pole_shift : side_shift)};
        place_greville_points(&patch->basis[d], shifts, job->places[d]);
    }
    const int columns = patch->basis[0].count, rows = patch->basis[1].count;
    for (int j = 0; j < rows; j++)
        for (int i = 0; i < columns; i++, job->points++) {
            const greville_place *u = &job->places[0][i], *v = &job->places[1][j];
            const hybem_host *first = job->hosts + job->host_count;
            for (int b = 0; b < v->count; b++)
                for (int a = 0; a < u->count; a++) {
                    const int element = hybem_grid_element(grid, (int[]){u->cell[a], v->cell[b]});
                    job->host_points[job->host_count] = (int)job->points;
                    job->hosts[job->host_count++] = (hybem_host){element, {u->at[a], v->at[b]}};
                }
            if (job->discontinuous || (i > 0 && i < columns - 1 && j > 0 && j < rows - 1))
                continue;
            if (!hybem_rim_add(&job->rim, job->points,
                               hybem_element_point(&mesh->elements[first->element], first->at),
                               hybem_unweigh(patch->net[(size_t)j * columns + i])))
                return HYBEM_NO_MEMORY(err);
        }
    return HYBEM_OK;
}

/* Every control point on a seam must coincide with one across it, or the field would be
 * discontinuous there. */
static bool seams_match(const node_numbering *job, const hybem_patches *patches,
                        const hybem_patch_links *links)
{
    const hybem_rim_point *point = job->rim.points, *end = point + job->rim.count;
    size_t first = 0;
    for (int p = 0; p < patches->count; first += hybem_patch_points(&patches->items[p++])) {
        const hybem_patch *patch = &patches->items[p];
        const size_t columns = (size_t)patch->basis[0].count, rows = (size_t)patch->basis[1].count;
        for (; point < end && point->index < first + columns * rows; point++) {
            const size_t i = (point->index - first) % columns, j = (point->index - first) / columns;
            const int sides =
                (j == 0) | (i + 1 == columns) << 1 | (j + 1 == rows) << 2 | (i == 0) << 3;
            if (sides & links[p].seams && !point->joined)
                return false;
        }
    }
    return true;
}

/* A pole lies on each of its elements once, at the pole's lower corner. */
static void gather_hosts(hybem_space *space, const node_numbering *job)
{
    const hybem_groups *groups = &job->hosts_by_node;
    hybem_host *next = space->hosts;
    for (int node = 0; node < space->count; node++) {
        hybem_target *target = &space->targets[node];
        target->hosts = next;
        for (size_t k = groups->start[node]; k < groups->start[node + 1]; k++) {
            const hybem_host *host = &job->hosts[groups->items[k]];
            const hybem_host *known = next;
            while (known > target->hosts && known[-1].element != host->element)
                known--;
            if (known > target->hosts)
                continue;
            const int pole = hybem_element_pole(&space->mesh->elements[host->element], host->at);
            *next = *host;
            if (pole >= 0)
                next->at[1 - hybem_side_axis(pole)] = -1;
            next++;
        }
        target->host_count = (int)(next - target->hosts);
        target->x =
            hybem_element_point(&space->mesh->elements[target->hosts->element], target->hosts->at);
    }
}

/* The B-splines on a span at its Gauss points. */
static void extract(const hybem_basis *basis, int span, double *matrix)
{
    const int count = basis->degree + 1;
    const double *nodes = hybem_gauss_kept(count).nodes, *ends = basis->knots + span;
    for (int k = 0; k < count; k++) {
        double arguments[HYBEM_SIDE] = {0}, values[HYBEM_SIDE];
        for (int i = 0; i < basis->degree; i++)
            arguments[i] = ends[0] + (ends[1] - ends[0]) * (1 + nodes[k]) / 2;
        hybem_basis_blossom(basis, span, arguments, values);
        for (int i = 0; i < count; i++)
            matrix[i * count + k] = values[i];
    }
}

/* Where the next patch's data go. */
typedef struct {
    const int *numbers;
    size_t first;
    double *extraction;
} cursor;

static void lay_shapes(hybem_space *space, const hybem_patch *patch, const hybem_grid *grid,
                       cursor *at)
{
    const hybem_basis *basis = patch->basis;
    const int p = basis[0].degree, q = basis[1].degree;
    const double *matrices[2];
    for (int d = 0; d < 2; d++) {
        matrices[d] = at->extraction;
        for (int s = basis[d].degree; s < basis[d].count; s++)
            if (!hybem_span_empty(&basis[d], s)) {
                extract(&basis[d], s, at->extraction);
                at->extraction += (basis[d].degree + 1) * (basis[d].degree + 1);
            }
    }
    hybem_shapes *shapes = space->shapes + grid->first;
    for (int t = q, row = 0; t < basis[1].count; row += !hybem_span_empty(&basis[1], t++))
        for (int s = p, column = 0; s < basis[0].count; s++) {
            if (hybem_span_empty(&basis[0], s) || hybem_span_empty(&basis[1], t))
                continue;
            *shapes++ = (hybem_shapes){{p, q},
                                       at->first,
                                       {matrices[0] + column++ * (p + 1) * (p + 1),
                                        matrices[1] + row * (q + 1) * (q + 1)}};
            for (int j = t - q; j <= t; j++)
                for (int i = s - p; i <= s; i++, at->first++) {
                    const size_t point = (size_t)j * basis[0].count + i;
                    space->nodes[at->first] = at->numbers[point];
                    space->scales[at->first] = patch->net[point].at[3];
                }
        }
    at->numbers += hybem_patch_points(patch);
}

static bool allocate(hybem_space *space, node_numbering *job, const hybem_patches *patches)
{
    size_t points = 0, shapes = 0, extractions = 0;
    for (int p = 0; p < patches->count; p++) {
        const hybem_basis *basis = patches->items[p].basis;
        const int *cells = space->mesh->grids[p].count;
        const size_t side[2] = {(size_t)basis[0].degree + 1, (size_t)basis[1].degree + 1};
        points += hybem_patch_points(&patches->items[p]);
        shapes += side[0] * side[1] * cells[0] * cells[1];
        extractions += side[0] * side[0] * cells[0] + side[1] * side[1] * cells[1];
    }
    return HYBEM_NEW(job->numbers, points) && HYBEM_NEW(job->hosts, 4 * points) &&
           HYBEM_NEW(job->host_points, 4 * points) &&
           HYBEM_NEW(space->shapes, space->mesh->count) && HYBEM_NEW(space->nodes, shapes) &&
           HYBEM_NEW(space->scales, shapes) && HYBEM_NEW(space->extractions, extractions);
}

static hybem_status build(hybem_space *space, node_numbering *job, const hybem_patches *patches,
                          const hybem_patch_links *links, hybem_error *err)
{
    const hybem_mesh *mesh = space->mesh;
    if (!allocate(space, job, patches))
        return HYBEM_NO_MEMORY(err);
    for (int p = 0; p < patches->count; p++)
        HYBEM_TRY(collocate(job, mesh, &patches->items[p], &mesh->grids[p], err));
    HYBEM_TRY(
        hybem_weld(&job->rim, mesh->tolerance, job->points, job->numbers, &space->count, err));
    if (links && !seams_match(job, patches, links))
        return HYBEM_ERR_UNSUPPORTED;
    for (size_t k = 0; k < job->host_count; k++)
        job->host_points[k] = job->numbers[job->host_points[k]];
    if (!hybem_groups_init(&job->hosts_by_node, space->count, job->host_count, job->host_points,
                           NULL) ||
        !HYBEM_NEW(space->targets, space->count) || !HYBEM_NEW(space->hosts, job->host_count))
        return HYBEM_NO_MEMORY(err);
    gather_hosts(space, job);
    cursor at = {job->numbers, 0, space->extractions};
    for (int p = 0; p < patches->count; p++)
        lay_shapes(space, &patches->items[p], &mesh->grids[p], &at);
    return hybem_space_finish(space, err);
}

hybem_status hybem_space_init_spline(hybem_space *space, const hybem_mesh *mesh,
                                     const hybem_patches *patches, const hybem_patch_links *links,
                                     hybem_error *err)
{
    *space = (hybem_space){.mesh = mesh, .discontinuous = !links};
    node_numbering job = {.discontinuous = !links};
    const hybem_status status = build(space, &job, patches, links, err);
    HYBEM_FREE_ALL(job.rim.points, job.numbers, job.hosts, job.host_points, job.places[0],
                   job.places[1]);
    hybem_groups_free(&job.hosts_by_node);
    return status;
}
