/* The spheres that a reader has found, and what it has left out. */
#ifndef HYBEM_FORMATS_SPHERES_BEADS_H
#define HYBEM_FORMATS_SPHERES_BEADS_H

#include "formats/text.h"
#include "mesh/surface.h"

typedef struct {
    const hybem_read_options *options;
    hybem_surface_info file; /* its `format`, `unit` and `needs` */
    hybem_sphere *items;     /* without their hydration */
    int count;
    size_t capacity;
    hybem_notes repairs;
} hybem_beads;

/* Some characters of a line. */
typedef struct {
    const char *start;
    int length;
} hybem_field;

/* Without the blanks about it. */
hybem_field hybem_field_trimmed(const char *start, const char *end);
/* In any letter case. */
bool hybem_field_is(hybem_field field, const char *word);
bool hybem_field_is_any(hybem_field field, const char *const *words); /* a list that ends in NULL */
bool hybem_fields_equal(hybem_field a, hybem_field b);
/* As hybem_text_real, for a field of the text's present line. */
hybem_status hybem_field_number(const hybem_text *text, hybem_field field, const char *what,
                                double *value, hybem_error *err);

/* Sets the format, and refuses options that do not apply to it. */
hybem_status hybem_beads_name(hybem_beads *beads, const char *format, hybem_error *err);
hybem_status hybem_beads_add(hybem_beads *beads, hybem_sphere sphere, int line, hybem_error *err);
/* Lists "left out COUNT NOUNs REST", unless the count is 0. */
hybem_status hybem_beads_note(hybem_beads *beads, int count, const char *noun, const char *rest,
                              hybem_error *err);
/* Makes the surface if the reader's `status` is HYBEM_OK, and frees the beads. */
hybem_status hybem_beads_end(hybem_beads *beads, hybem_status status, hybem_surface **out,
                             hybem_error *err);

#endif
