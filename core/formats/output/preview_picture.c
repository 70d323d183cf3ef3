/* A body before anything is computed on it. */
#include "base/fail.h"
#include "formats/output/sketch.h"
#include "formats/output/subject.h"

/* Heuristic: a page still draws this much at once. */
enum { MOST_ELEMENTS = 10000, MOST_NODES = 50000, MOST_FACES = 50000 };

static void sample(const void *user, const hybem_host *point, const hybem_frame *frame,
                   double *values)
{
    (void)user;
    (void)point;
    v3_store(values, v3_unit(hybem_frame_area(frame)));
}

static hybem_status lower_level(hybem_geometry *geometry, hybem_error *err)
{
    for (;; geometry->level--) {
        hybem_forecast size;
        HYBEM_TRY(hybem_geometry_forecast(geometry, &size, err));
        if (geometry->level <= 0 || (size.elements <= MOST_ELEMENTS && size.nodes <= MOST_NODES))
            return HYBEM_OK;
    }
}

static hybem_status write_sketch(const hybem_geometry *geometry, const hybem_preview_facts *facts,
                                 FILE *file, hybem_error *err)
{
    hybem_placed placed;
    hybem_status status = hybem_placed_init(&placed, geometry, NULL, err);
    if (status == HYBEM_OK)
        status = hybem_sketch_write(&placed, facts, file, err);
    hybem_placed_free(&placed);
    return status;
}

hybem_status hybem_geometry_write_preview(const hybem_geometry *geometry, FILE *file, int *level,
                                          hybem_error *err)
{
    static const hybem_picture_field normal = {"normal", 3};
    hybem_geometry drawn = *geometry;
    /* Refining toward a tolerance starts from an exact form, which the six patches are not. */
    if (drawn.level < 0 && drawn.patches == 6)
        drawn.patches = 0;
    HYBEM_TRY(lower_level(&drawn, err));
    *level = max_int(drawn.level, 0);
    hybem_preview_facts facts = {.level = *level};
    HYBEM_TRY(hybem_geometry_extent(&drawn, &facts.extent, err));
    if (drawn.surface && (drawn.surface->soup || drawn.surface->facets.face_count > MOST_FACES))
        return write_sketch(&drawn, &facts, file, err);
    hybem_discretisation discretisation;
    hybem_status status = hybem_discretisation_init(&discretisation, &drawn, err);
    const hybem_subject subject = {.space = &discretisation.space,
                                   .fields = &normal,
                                   .field_count = 1,
                                   .sample = sample,
                                   .with_nodes = true,
                                   .preview = &facts};
    if (status == HYBEM_OK)
        status = hybem_subject_draw(&subject, (hybem_picture_files){.binary = file}, err);
    hybem_discretisation_free(&discretisation);
    return status;
}
