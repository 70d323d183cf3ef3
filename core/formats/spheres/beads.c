#include "formats/spheres/beads.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/fail.h"
#include "bodies/spheres/union.h"
#include "hybem/build.h"

hybem_field hybem_field_trimmed(const char *start, const char *end)
{
    while (start < end && (unsigned char)*start <= ' ')
        start++;
    while (end > start && (unsigned char)end[-1] <= ' ')
        end--;
    return (hybem_field){start, (int)(end - start)};
}

bool hybem_field_is(hybem_field field, const char *word)
{
    return hybem_fields_equal(field, (hybem_field){word, (int)strlen(word)});
}

bool hybem_field_is_any(hybem_field field, const char *const *words)
{
    while (*words && !hybem_field_is(field, *words))
        words++;
    return *words != NULL;
}

bool hybem_fields_equal(hybem_field a, hybem_field b)
{
    return a.length == b.length &&
           (a.length == 0 || strncasecmp(a.start, b.start, (size_t)a.length) == 0);
}

hybem_status hybem_field_number(const hybem_text *text, hybem_field field, const char *what,
                                double *value, hybem_error *err)
{
    if (field.length == 0)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT, "line %d: %s is missing; give a number there",
                          text->line, what);
    char word[HYBEM_WORD_SIZE];
    const int length = min_int(field.length, HYBEM_WORD_SIZE - 1);
    for (int k = 0; k < length; k++) /* a blank inside must not end the number */
        word[k] = (char)((unsigned char)field.start[k] > ' ' ? field.start[k] : '_');
    word[length] = '\0';
    hybem_text own = *text;
    own.at = word;
    own.end = word + length;
    own.comment = '\0';
    return hybem_text_real(&own, what, value, err);
}

hybem_status hybem_beads_name(hybem_beads *beads, const char *format, hybem_error *err)
{
    snprintf(beads->file.format, sizeof beads->file.format, "%s", format);
    return hybem_read_options_check(beads->options, &beads->file, err);
}

hybem_status hybem_beads_add(hybem_beads *beads, hybem_sphere sphere, int line, hybem_error *err)
{
    if (!(v3_norm(sphere.center) <= HYBEM_MAX_LENGTH))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: the centre is too far away; keep it within %g of the origin",
                          line, HYBEM_MAX_LENGTH);
    if (!(sphere.radius >= 0 && sphere.radius <= HYBEM_MAX_LENGTH))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT, "line %d: the radius is %g; give one from 0 to %g",
                          line, sphere.radius, HYBEM_MAX_LENGTH);
    if (beads->count == HYBEM_MAX_SPHERES)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: there are more than %d spheres; use fewer and larger ones",
                          line, HYBEM_MAX_SPHERES);
    if (!HYBEM_RESERVE(beads->items, beads->capacity, beads->count + 1))
        return HYBEM_NO_MEMORY(err);
    beads->items[beads->count++] = sphere;
    return HYBEM_OK;
}

hybem_status hybem_beads_note(hybem_beads *beads, int count, const char *noun, const char *rest,
                              hybem_error *err)
{
    return count == 0 || hybem_notes_add(&beads->repairs, "left out %d %s%s%s", count, noun,
                                         count == 1 ? "" : "s", rest)
               ? HYBEM_OK
               : HYBEM_NO_MEMORY(err);
}

static hybem_status unite(hybem_beads *beads, hybem_surface **out, hybem_error *err)
{
    int kept = 0;
    for (int k = 0; k < beads->count; k++) {
        beads->items[k].radius += beads->options->hydration;
        if (beads->items[k].radius > 0)
            beads->items[kept++] = beads->items[k];
    }
    if (kept == 0)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the file has no sphere with a radius above zero; give at least one");
    HYBEM_TRY(hybem_beads_note(beads, beads->count - kept, "sphere", " of radius zero", err));
    HYBEM_TRY(hybem_union_create(beads->items, kept, beads->file.format, beads->options->tolerance,
                                 out, err));
    (*out)->info.unit = beads->file.unit;
    memcpy((*out)->info.needs, beads->file.needs, sizeof beads->file.needs);
    hybem_notes_free(&(*out)->repairs);
    (*out)->repairs = beads->repairs;
    beads->repairs = (hybem_notes){0};
    return HYBEM_OK;
}

hybem_status hybem_beads_end(hybem_beads *beads, hybem_status status, hybem_surface **out,
                             hybem_error *err)
{
    if (status == HYBEM_OK)
        status = unite(beads, out, err);
    free(beads->items);
    hybem_notes_free(&beads->repairs);
    return status;
}
