/* A solution's fields on a grid. */
#include "base/fail.h"
#include "formats/output/picture.h"
#include "problem/memory.h"
#include "results/solution.h"

hybem_status hybem_flow_grid_check(const hybem_flow_grid *grid, double memory_limit, double *bytes,
                                   hybem_error *err)
{
    double points = 1;
    for (int c = 0; c < 3; c++) {
        const double low = grid->min[c], high = grid->max[c];
        const int count = grid->count[c];
        if (!(fabs(low) <= HYBEM_MAX_LENGTH && fabs(high) <= HYBEM_MAX_LENGTH && low <= high))
            return HYBEM_REFUSE(
                err, HYBEM_ERR_ARGUMENT, "/grid/max",
                "the grid runs from %g to %g in %c; make max at least min, and keep both "
                "within %g",
                low, high, "xyz"[c], HYBEM_MAX_LENGTH);
        if (count < 1 || (count == 1) != (low == high))
            return HYBEM_REFUSE(
                err, HYBEM_ERR_ARGUMENT, "/grid/count",
                "the grid has %d point%s from %g to %g in %c; give 1 where min equals max, "
                "and 2 or more elsewhere",
                count, count == 1 ? "" : "s", low, high, "xyz"[c]);
        points *= count;
    }
    *bytes += HYBEM_BYTES_A_GRID_POINT * points;
    if (points > HYBEM_MAX_GRID_POINTS)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/grid/count",
                            "the grid has %.0f points; use at most %d", points,
                            HYBEM_MAX_GRID_POINTS);
    if (*bytes > hybem_memory_limit(memory_limit))
        return HYBEM_REFUSE(
            err, HYBEM_ERR_MEMORY, "/grid/count",
            "with %.0f grid points the job needs %.3g GB of memory, and may use %.3g GB; "
            "use fewer points",
            points, 1e-9 * *bytes, 1e-9 * hybem_memory_limit(memory_limit));
    return HYBEM_OK;
}

/* Hexahedra, quadrilaterals, lines or one vertex, by the number of directions that have a length.
 */
static hybem_status lay_cells(hybem_picture *picture, const int count[3], hybem_error *err)
{
    static const int corners[8][3] = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0},
                                      {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}};
    int cells[3] = {1, 1, 1}, steps[3] = {0}, directions = 0;
    for (int c = 0, step = 1; c < 3; step *= count[c++])
        if (count[c] > 1) {
            cells[directions] = count[c] - 1;
            steps[directions++] = step;
        }
    picture->corners = 1 << directions;
    picture->cell_count = (size_t)cells[0] * cells[1] * cells[2];
    HYBEM_TRY(hybem_picture_allocate(picture, err));
    int32_t *next = picture->cells;
    for (int k = 0; k < cells[2]; k++)
        for (int j = 0; j < cells[1]; j++)
            for (int i = 0; i < cells[0]; i++)
                for (int m = 0; m < picture->corners; m++)
                    *next++ = (i + corners[m][0]) * steps[0] + (j + corners[m][1]) * steps[1] +
                              (k + corners[m][2]) * steps[2];
    return HYBEM_OK;
}

static void lay_points(const hybem_flow_grid *grid, size_t count, double *points)
{
    for (size_t k = 0; k < count; k++) {
        size_t rest = k;
        for (int c = 0; c < 3; rest /= (size_t)grid->count[c++]) {
            const double share =
                (double)(rest % (size_t)grid->count[c]) / max_int(grid->count[c] - 1, 1);
            points[3 * k + c] = (1 - share) * grid->min[c] + share * grid->max[c];
        }
    }
}

hybem_status hybem_solution_write_field(const hybem_solution *solution, const hybem_flow_grid *grid,
                                        const hybem_context *context, hybem_picture_files files,
                                        hybem_error *err)
{
    HYBEM_SERIAL_BLAS();
    const hybem_physics *physics = solution->setup.physics;
    const hybem_picture_field fields[] = {
        {physics->words.fields[0], physics->single_layer[0]->rows},
        {physics->words.fields[1], physics->single_layer[1]->rows},
        {"location", 1}};
    double bytes = 0, *points = NULL;
    HYBEM_TRY(hybem_flow_grid_check(grid, context ? context->memory_limit : 0, &bytes, err));
    const size_t count = (size_t)grid->count[0] * grid->count[1] * grid->count[2];
    hybem_picture picture = {.fields = fields,
                             .field_count = 3,
                             .point_count = count,
                             .grid = {grid->count[0], grid->count[1], grid->count[2]}};
    hybem_point_values *probes = NULL;
    hybem_status status = HYBEM_NEW(points, 3 * count) && HYBEM_NEW(probes, count)
                              ? lay_cells(&picture, grid->count, err)
                              : HYBEM_NO_MEMORY(err);
    if (status == HYBEM_OK) {
        lay_points(grid, count, points);
        status = hybem_points_evaluate(
            &solution->fields, solution->picture_tolerance, points, count, probes,
            (hybem_stage){context, "computing the fields on the grid", 0, 1}, err);
    }
    for (size_t k = 0; status == HYBEM_OK && k < count; k++) {
        double *row = picture.values + k * picture.width;
        v3_store(row, v3_load(points + 3 * k));
        row += 3;
        for (int kind = 0; kind < 2; row += fields[kind++].components)
            hybem_field_put(row, fields[kind].components, probes[k].values[kind]);
        *row = probes[k].location;
    }
    if (status == HYBEM_OK && files.vtu)
        status = hybem_picture_write_vtu(&picture, files.vtu, err);
    if (status == HYBEM_OK && files.binary)
        status = hybem_picture_write_binary(&picture, files.binary, err);
    hybem_picture_free(&picture);
    free(points);
    free(probes);
    return status;
}
