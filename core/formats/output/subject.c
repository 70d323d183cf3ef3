#include "formats/output/subject.h"

#include "base/fail.h"
#include "base/work.h"

typedef struct {
    hybem_picture *picture;
    const hybem_mesh *mesh;
    const hybem_subject *subject;
} painter;

static hybem_status paint_element(void *shared, void *scratch, int index, hybem_error *err)
{
    (void)scratch;
    (void)err;
    const painter *job = shared;
    const hybem_element *element = &job->mesh->elements[index];
    const int parts = job->picture->parts;
    int32_t point = index * (parts + 1) * (parts + 1);
    int32_t *cell = job->picture->cells + 4 * (size_t)index * parts * parts;
    for (int j = 0; j <= parts; j++)
        for (int i = 0; i <= parts; i++, point++) {
            const double at[2] = {2.0 * i / parts - 1, 2.0 * j / parts - 1};
            double *row = job->picture->values + (size_t)point * job->picture->width;
            v3_store(row, hybem_to_world(&job->mesh->placement, hybem_element_point(element, at)));
            hybem_host host = {index, {at[0], at[1]}};
            hybem_element_off_edges(element, host.at);
            hybem_element_off_poles(element, host.at, host.at);
            const hybem_frame frame = hybem_element_frame(element, host.at);
            job->subject->sample(job->subject->user, &host, &frame, row + 3);
            const int steps[4] = {0, 1, parts + 2, parts + 1};
            for (int k = 0; i < parts && j < parts && k < 4; k++)
                *cell++ = point + steps[k];
        }
    return HYBEM_OK;
}

static hybem_status paint(hybem_picture *picture, const hybem_subject *subject, int parts,
                          hybem_error *err)
{
    const hybem_mesh *mesh = subject->space->mesh;
    hybem_picture_free(picture);
    *picture = (hybem_picture){.fields = subject->fields,
                               .field_count = subject->field_count,
                               .point_count = (size_t)mesh->count * (parts + 1) * (parts + 1),
                               .cell_count = (size_t)mesh->count * parts * parts,
                               .corners = 4,
                               .parts = parts,
                               .preview = subject->preview};
    HYBEM_TRY(hybem_picture_allocate(picture, err));
    painter job = {picture, mesh, subject};
    return hybem_loop_run(
        &(hybem_loop){.count = mesh->count, .shared = &job, .step = paint_element},
        (hybem_stage){0}, err);
}

static hybem_status mark_nodes(hybem_picture *picture, const hybem_space *space, hybem_error *err)
{
    picture->node_count = (size_t)space->count;
    if (!HYBEM_NEW(picture->nodes, 3 * picture->node_count))
        return HYBEM_NO_MEMORY(err);
    for (size_t node = 0; node < picture->node_count; node++)
        v3_store(picture->nodes + 3 * node,
                 hybem_to_world(&space->mesh->placement, space->targets[node].x));
    return HYBEM_OK;
}

/* The most parts that keep the binary format quick to send and to draw. */
static int affordable_parts(const hybem_subject *subject)
{
    static const double most_floats = 3e6;
    int width = 3;
    for (int f = 0; f < subject->field_count; f++)
        width += subject->fields[f].components;
    return max_int((int)sqrt(most_floats / width / subject->space->mesh->count) - 1, 1);
}

static hybem_status draw(hybem_picture *picture, const hybem_subject *subject,
                         hybem_picture_files files, hybem_error *err)
{
    /* Heuristic: this many cells make a sphere look round. A field needs as many parts as its
     * degree. */
    enum { ROUND_CELLS = 4000, MOST_PARTS = 32 };
    const int round = (int)ceil(sqrt((double)ROUND_CELLS / subject->space->mesh->count));
    const int parts = max_int(min_int(round, MOST_PARTS), subject->space->degree);
    if (files.vtu) {
        HYBEM_TRY(paint(picture, subject, parts, err));
        HYBEM_TRY(hybem_picture_write_vtu(picture, files.vtu, err));
    }
    if (!files.binary)
        return HYBEM_OK;
    const int fewer = min_int(parts, affordable_parts(subject));
    if (picture->parts != fewer)
        HYBEM_TRY(paint(picture, subject, fewer, err));
    if (subject->with_nodes)
        HYBEM_TRY(mark_nodes(picture, subject->space, err));
    return hybem_picture_write_binary(picture, files.binary, err);
}

hybem_status hybem_subject_draw(const hybem_subject *subject, hybem_picture_files files,
                                hybem_error *err)
{
    hybem_picture picture = {0};
    const hybem_status status = draw(&picture, subject, files, err);
    hybem_picture_free(&picture);
    return status;
}
