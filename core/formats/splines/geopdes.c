#include "formats/splines/geopdes.h"

#include <limits.h>
#include <stdio.h>

#include "base/fail.h"
#include "formats/splines/nurbs.h"

typedef struct {
    int parameters, coordinates, patches;
} header;

/* From version 2.1: ndim rdim [patches interfaces subdomains]. Before, one dimension stood for
 * both, and a single patch was announced as "dim 1". Version 0.6 has "dim patches interfaces",
 * and no name lines. */
static hybem_status read_header(hybem_text *text, header *out, hybem_error *err)
{
    hybem_text_rewind(text, '#');
    int numbers[5] = {0, 1, 1}, count = 0;
    do
        HYBEM_TRY(hybem_text_integer(text, "a count in the header", count < 2, INT_MAX,
                                     &numbers[count], err));
    while (++count < 5 && !hybem_text_line_done(text));
    const bool whole_line = hybem_text_line_done(text);
    hybem_text rest = *text;
    const bool old_solids = count == 3 && numbers[0] == 3 &&
                            (numbers[1] != 3 || (numbers[2] > 1 && hybem_text_sees_number(&rest)));
    const bool old = count == 4 || numbers[1] == 1 || old_solids;
    *out = old ? (header){numbers[0], numbers[0], numbers[1]}
               : (header){numbers[0], numbers[1], numbers[2]};
    if (out->coordinates > 3 || out->parameters > out->coordinates || out->patches < 1 ||
        !whole_line)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: the header should be \"2 3 PATCHES INTERFACES SUBDOMAINS\" "
                          "for a surface in space",
                          text->line);
    return HYBEM_OK;
}

bool hybem_geopdes_detect(hybem_text *text)
{
    hybem_text_rewind(text, '\0');
    if (hybem_text_sees(text, "# nurbs"))
        return true;
    header head;
    if (read_header(text, &head, NULL) != HYBEM_OK)
        return false;
    if (!hybem_text_sees_number(text))
        return true;
    /* Without a name line, the degrees follow: as many numbers as there are parameters. */
    int degree = 0;
    for (int d = 0; d < head.parameters; d++)
        if (hybem_text_integer(text, "", 1, HYBEM_MAX_DEGREE, &degree, NULL) != HYBEM_OK)
            return false;
    return hybem_text_line_done(text);
}

static hybem_status read_row(hybem_text *text, const char *what, size_t count, double *first,
                             size_t step, hybem_error *err)
{
    hybem_text_next(text);
    const int line = text->line;
    for (size_t k = 0; k < count; k++) {
        if (k > 0 && hybem_text_next(text) && text->line > line && !hybem_text_sees_number(text))
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                              "line %d: the row with %s ends after %zu of %zu numbers; check the "
                              "patch's degrees and point counts",
                              line, what, k, count);
        HYBEM_TRY(hybem_text_real(text, what, first + k * step, err));
    }
    if (hybem_text_line_done(text))
        return HYBEM_OK;
    return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                      "line %d: the row with %s should hold exactly %zu numbers; check it, and the "
                      "patch's degrees and point counts",
                      line, what, count);
}

/* "PATCH 3" is called 3, any other line by its words, and a patch without one by its number. */
static void read_name(hybem_text *text, int number, char name[HYBEM_WORD_SIZE])
{
    name[0] = '\0';
    if (!hybem_text_sees_number(text)) {
        hybem_text_takes(text, "PATCH");
        hybem_text_name(text, name);
    }
    if (!name[0])
        snprintf(name, HYBEM_WORD_SIZE, "%d", number);
}

static hybem_status read_block(hybem_text *text, int coordinates, hybem_block *block,
                               hybem_error *err)
{
    static const char *const knots[] = {"a u knot", "a v knot", "a w knot"};
    static const char *const rows[] = {"an x coordinate", "a y coordinate", "a z coordinate"};
    hybem_basis *basis = block->basis;
    for (int d = 0; d < block->directions; d++)
        HYBEM_TRY(hybem_text_integer(text, "a degree", 1, HYBEM_MAX_DEGREE, &basis[d].degree, err));
    for (int d = 0; d < block->directions; d++)
        HYBEM_TRY(hybem_text_integer(text, "a count of control points", basis[d].degree + 1,
                                     INT_MAX / 2, &basis[d].count, err));
    const size_t room = (size_t)(text->end - text->at) / 6;
    HYBEM_TRY(hybem_at_line(text->line, hybem_block_allocate(block, room, err), err));
    for (int d = 0; d < block->directions && d < 3; d++) {
        HYBEM_TRY(read_row(text, knots[d], hybem_knot_count(&basis[d]), basis[d].knots, 1, err));
        HYBEM_TRY(hybem_at_line(text->line, hybem_knots_check(&basis[d], err), err));
    }
    double *net = (double *)block->net;
    for (int c = 0; c < coordinates && c < 3; c++)
        HYBEM_TRY(read_row(text, rows[c], block->points, net + c, 4, err));
    HYBEM_TRY(read_row(text, "a weight", block->points, net + 3, 4, err));
    return hybem_at_line(text->line, hybem_block_check(block, false, err), err);
}

hybem_status hybem_geopdes_read(hybem_text *text, hybem_patches *patches, hybem_error *err)
{
    header head;
    HYBEM_TRY(read_header(text, &head, err));
    if (head.parameters == 1)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: the file holds a curve; export a surface or a solid, whose "
                          "header begins \"2 3\" or \"3 3\"",
                          text->line);
    for (int p = 0; p < head.patches; p++) {
        char name[HYBEM_WORD_SIZE];
        read_name(text, p + 1, name);
        hybem_block block = {.directions = head.parameters};
        hybem_status status = read_block(text, head.coordinates, &block, err);
        if (status == HYBEM_OK)
            status = hybem_block_add(&block, name, patches, err);
        hybem_block_free(&block);
        HYBEM_TRY(status);
    }
    /* Interface records may follow; the seams are found from the geometry instead. */
    if (hybem_text_sees(text, "PATCH") || hybem_text_sees_number(text))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: more data follow the %d patch%s that the header announces; "
                          "correct the header",
                          text->line, head.patches, head.patches == 1 ? "" : "es");
    return HYBEM_OK;
}
