#include "formats/picture.h"

#include "base/fail.h"
#include "base/work.h"

hybem_status hybem_picture_allocate(hybem_picture *picture, hybem_error *err)
{
    picture->width = 3;
    for (int f = 0; f < picture->field_count; f++)
        picture->width += picture->fields[f].components;
    if (picture->point_count > INT32_MAX / 8 ||
        !HYBEM_NEW(picture->values, picture->point_count * picture->width) ||
        !HYBEM_NEW(picture->cells, picture->cell_count * picture->corners))
        return HYBEM_NO_MEMORY(err);
    return HYBEM_OK;
}

void hybem_picture_free(hybem_picture *picture)
{
    free(picture->values);
    free(picture->cells);
    *picture = (hybem_picture){0};
}

typedef struct {
    hybem_picture *picture;
    const hybem_mesh *mesh;
    int parts;
    hybem_sampler *sample;
    const void *user;
} painter;

static hybem_status paint_element(void *shared, void *scratch, int index, hybem_error *err)
{
    (void)scratch;
    (void)err;
    const painter *job = shared;
    const hybem_element *element = &job->mesh->elements[index];
    const int parts = job->parts;
    int32_t point = index * (parts + 1) * (parts + 1);
    int32_t *cell = job->picture->cells + 4 * (size_t)index * parts * parts;
    for (int j = 0; j <= parts; j++)
        for (int i = 0; i <= parts; i++, point++) {
            const double at[2] = {2.0 * i / parts - 1, 2.0 * j / parts - 1};
            double *row = job->picture->values + (size_t)point * job->picture->width;
            v3_store(row, hybem_to_world(&job->mesh->placement, hybem_element_point(element, at)));
            hybem_host host = {index, {0, 0}};
            hybem_element_off_poles(element, at, host.at);
            const hybem_frame frame = hybem_element_frame(element, host.at);
            job->sample(job->user, &host, &frame, row + 3);
            const int steps[4] = {0, 1, parts + 2, parts + 1};
            for (int k = 0; i < parts && j < parts && k < 4; k++)
                *cell++ = point + steps[k];
        }
    return HYBEM_OK;
}

hybem_status hybem_picture_init_surface(hybem_picture *picture, const hybem_space *space,
                                        const hybem_picture_field *fields, int field_count,
                                        hybem_sampler *sample, const void *user, hybem_error *err)
{
    /* About 4,000 cells make a sphere look round; a field needs as many parts as its degree. */
    const hybem_mesh *mesh = space->mesh;
    const int round = (int)ceil(sqrt(4000.0 / mesh->count));
    const int parts = max_int(min_int(round, 32), space->degree);
    *picture = (hybem_picture){.fields = fields,
                               .field_count = field_count,
                               .point_count = (size_t)mesh->count * (parts + 1) * (parts + 1),
                               .cell_count = (size_t)mesh->count * parts * parts,
                               .corners = 4,
                               .cells_per_element = parts * parts};
    HYBEM_TRY(hybem_picture_allocate(picture, err));
    painter job = {picture, mesh, parts, sample, user};
    return hybem_loop_run(
        &(hybem_loop){.count = mesh->count, .shared = &job, .step = paint_element},
        (hybem_stage){0}, err);
}
