/* Fields on a surface, sampled into a picture and written. */
#ifndef HYBEM_FORMATS_OUTPUT_SUBJECT_H
#define HYBEM_FORMATS_OUTPUT_SUBJECT_H

#include "formats/output/picture.h"

/* Writes the fields at one point. Called on several threads. */
typedef void hybem_sampler(const void *user, const hybem_host *point, const hybem_frame *frame,
                           double *values);

/* Fields on a surface. */
typedef struct {
    const hybem_space *space;
    const hybem_picture_field *fields;
    int field_count;
    hybem_sampler *sample;
    const void *user;
    bool with_nodes;
    const hybem_preview_facts *preview; /* for the binary format, or NULL */
} hybem_subject;

/* Cuts each element into quadrilaterals that follow its curvature. Elements share no points, so
 * a field may jump between them. */
hybem_status hybem_subject_draw(const hybem_subject *subject, hybem_picture_files files,
                                hybem_error *err);

#endif
