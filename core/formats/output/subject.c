#include "formats/output/subject.h"

#include "agglomerates/agglomeration.h"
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

/* The quadrilaterals of a polygon's fan, of which the last may be a triangle. With a `spacing`, the
 * corners move to a lattice, and those that are left with fewer than three are dropped. Counts
 * them, and paints them if the picture has its values. */
static void paint_polygon(hybem_picture *picture, const hybem_subject *subject, int e,
                          const hybem_polygon *polygon, double spacing)
{
    vec3 corners[HYBEM_MOST_CORNERS];
    int count = 0;
    for (int k = 0; k < polygon->count; k++) {
        vec3 x = polygon->corners[k];
        for (int c = 0; spacing > 0 && c < 3; c++)
            x.at[c] = spacing * round(x.at[c] / spacing);
        if (count == 0 || (v3_distance(x, corners[count - 1]) > 0 && v3_distance(x, *corners) > 0))
            corners[count++] = x;
    }
    for (int first = 1; first + 1 < count; first += 2, picture->cell_count++) {
        const int order[4] = {0, first, min_int(first + 2, count - 1), first + 1},
                  steps[4] = {0, 1, 3, 2};
        for (size_t k = 0; picture->values && k < 4; k++) {
            const size_t point = 4 * picture->cell_count + k;
            const vec3 along = v3_sub(polygon->corners[0], polygon->centroid);
            const hybem_frame frame = {
                corners[order[k]], {along, v3_cross(hybem_polygon_normal(polygon), along)}, 1};
            double *row = picture->values + point * picture->width;
            v3_store(row, hybem_to_world(&subject->space->mesh->placement, frame.x));
            subject->sample(subject->user, &(hybem_host){.element = e}, &frame, row + 3);
            picture->cells[point] = (int32_t)(point - k) + steps[k];
        }
    }
}

static void paint_polygons(hybem_picture *picture, const hybem_subject *subject, double spacing)
{
    const hybem_agglomeration *all = subject->space->agglomeration;
    picture->cell_count = 0;
    for (int e = 0; e < all->count; e++)
        for (int k = 0; k < all->items[e].polygons.count; k++)
            paint_polygon(picture, subject, e, &all->items[e].polygons.items[k], spacing);
    picture->point_count = 4 * picture->cell_count;
}

/* Too many polygons are simplified, by a lattice with about half of `most_cells` cells on them. */
static hybem_status draw_agglomerates(hybem_picture *picture, const hybem_subject *subject,
                                      hybem_picture_files files, hybem_error *err)
{
    static const double most_cells = 80000;
    *picture = (hybem_picture){subject->fields, subject->field_count, .corners = 4, .parts = 1};
    paint_polygons(picture, subject, 0);
    const double spacing = (double)picture->cell_count > most_cells
                               ? sqrt(4 * subject->space->mesh->area / most_cells)
                               : 0;
    paint_polygons(picture, subject, spacing);
    HYBEM_TRY(hybem_picture_allocate(picture, err));
    paint_polygons(picture, subject, spacing);
    if (files.vtu)
        HYBEM_TRY(hybem_picture_write_vtu(picture, files.vtu, err));
    return files.binary ? hybem_picture_write_binary(picture, files.binary, err) : HYBEM_OK;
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
    const hybem_status status =
        (subject->space->agglomeration ? draw_agglomerates : draw)(&picture, subject, files, err);
    hybem_picture_free(&picture);
    return status;
}
