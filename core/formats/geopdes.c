#include "formats/geopdes.h"

#include <limits.h>

#include "base/fail.h"

typedef struct {
    int parameters, coordinates, patches;
} header;

/* From version 2.1: ndim rdim [patches interfaces subdomains]. Before, one dimension stood for
 * both, and a single patch was announced as "dim 1". */
static hybem_status read_header(hybem_text *text, header *out, hybem_error *err)
{
    hybem_text_rewind(text, '#');
    int numbers[5] = {0, 1, 1}, count = 0;
    do
        HYBEM_TRY(hybem_text_integer(text, "a count in the header", count < 2, INT_MAX,
                                     &numbers[count], err));
    while (++count < 5 && !hybem_text_line_done(text));
    const bool old = count == 4 || numbers[1] == 1;
    *out = old ? (header){numbers[0], numbers[0], numbers[1]}
               : (header){numbers[0], numbers[1], numbers[2]};
    if (out->coordinates > 3 || out->parameters > out->coordinates || out->patches < 1 ||
        !hybem_text_line_done(text))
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
        HYBEM_TRY(hybem_text_number(text, what, first + k * step, err));
    }
    if (hybem_text_line_done(text))
        return HYBEM_OK;
    return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                      "line %d: the row with %s should hold exactly %zu numbers; check it, and the "
                      "patch's degrees and point counts",
                      line, what, count);
}

static hybem_status read_knots(hybem_text *text, const char *what, const hybem_basis *basis,
                               hybem_error *err)
{
    const int p = basis->degree, count = basis->count + p + 1;
    const double *knots = basis->knots;
    HYBEM_TRY(read_row(text, what, (size_t)count, basis->knots, 1, err));
    const double domain = knots[basis->count] - knots[p];
    for (int k = 1; k < count; k++) {
        const double gap = knots[k] - knots[k - 1];
        if (gap < 0)
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                              "line %d: knot %g follows %g; knots must not decrease", text->line,
                              knots[k], knots[k - 1]);
        if (gap < 1e-12 * domain) /* a repeated knot with rounding noise */
            basis->knots[k] = knots[k - 1];
        if (k > p && knots[k] == knots[k - p - 1])
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                              "line %d: knot %g stands more than %d times; remove the extra ones",
                              text->line, knots[k], p + 1);
    }
    if (!(knots[basis->count] > knots[p] && knots[count - 1] - knots[0] < 1e100 && domain > 1e-100))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: the knots leave the patch no usable domain; give knots such "
                          "as 0 0 0 1 1 1",
                          text->line);
    return HYBEM_OK;
}

static hybem_status check_net(const hybem_text *text, const hybem_patch *patch, hybem_error *err)
{
    for (size_t k = 0; k < hybem_patch_points(patch); k++) {
        const double weight = patch->net[k].at[3];
        if (!(weight > 1e-30 && weight < 1e30))
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                              "line %d: weight %zu is %g; weights must be greater than 0, and best "
                              "near 1",
                              text->line, k + 1, weight);
        if (!(v3_norm(hybem_unweigh(patch->net[k])) <= HYBEM_MAX_LENGTH))
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                              "line %d: control point %zu of this patch lies farther out than %g; "
                              "use larger units",
                              text->line, k + 1, HYBEM_MAX_LENGTH);
    }
    return HYBEM_OK;
}

static hybem_status read_patch(hybem_text *text, const header *head, hybem_patch *patch,
                               hybem_error *err)
{
    static const char *const rows[] = {"an x coordinate", "a y coordinate", "a z coordinate"};
    if (!hybem_text_sees_number(text))
        hybem_text_skip_line(text); /* the name */
    int degree[2], count[2];
    for (int d = 0; d < 2; d++)
        HYBEM_TRY(hybem_text_integer(text, "a degree", 1, HYBEM_MAX_DEGREE, &degree[d], err));
    for (int d = 0; d < 2; d++)
        HYBEM_TRY(hybem_text_integer(text, "a count of control points", degree[d] + 1, INT_MAX / 2,
                                     &count[d], err));
    const size_t points = (size_t)count[0] * (size_t)count[1];
    if (points > (size_t)(text->end - text->at) / 2)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: the file is too short for %d x %d control points; it is cut "
                          "short, or the counts are wrong",
                          text->line, count[0], count[1]);
    HYBEM_TRY(hybem_patch_init(patch, degree, count, err));
    HYBEM_TRY(read_knots(text, "a u knot", &patch->basis[0], err));
    HYBEM_TRY(read_knots(text, "a v knot", &patch->basis[1], err));
    double *net = (double *)patch->net;
    for (int c = 0; c < head->coordinates && c < 3; c++)
        HYBEM_TRY(read_row(text, rows[c], points, net + c, 4, err));
    HYBEM_TRY(read_row(text, "a weight", points, net + 3, 4, err));
    return check_net(text, patch, err);
}

hybem_status hybem_geopdes_read(hybem_text *text, hybem_patches *patches, hybem_error *err)
{
    header head;
    HYBEM_TRY(read_header(text, &head, err));
    if (head.parameters != 2)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: the file holds %s; export a surface, whose header begins "
                          "\"2 3\"",
                          text->line, head.parameters == 1 ? "a curve" : "a solid");
    for (int p = 0; p < head.patches; p++) {
        hybem_patch *patch = hybem_patches_add(patches);
        if (!patch)
            return HYBEM_NO_MEMORY(err);
        HYBEM_TRY(read_patch(text, &head, patch, err));
    }
    /* Interface records may follow; the seams are found from the geometry instead. */
    if (hybem_text_sees(text, "PATCH") || hybem_text_sees_number(text))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: more data follow the %d patch%s that the header announces; "
                          "correct the header",
                          text->line, head.patches, head.patches == 1 ? "" : "es");
    return HYBEM_OK;
}
