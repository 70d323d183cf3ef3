#include "formats/splines/gismo.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/fail.h"
#include "formats/splines/nurbs.h"
#include "formats/xml.h"

bool hybem_gismo_detect(hybem_text *text)
{
    return hybem_xml_sees_root(text, "<xml") || hybem_xml_sees_root(text, "<Geometry");
}

static size_t count_words(const hybem_xml_node *node)
{
    size_t count = 0;
    for (const char *at = node->text; *(at += strspn(at, " \t\n")); at += strcspn(at, " \t\n"))
        count++;
    return count;
}

static hybem_status find_array(const hybem_xml_node *parent, const char *name,
                               const hybem_xml_node **array, hybem_error *err)
{
    HYBEM_TRY(hybem_xml_require(parent, name, array, err));
    const char *format = hybem_xml_attribute(*array, "format");
    if (*format && strcasecmp(format, "ASCII") != 0)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: <%s> has the format \"%.40s\"; save the file with ASCII arrays",
                          (*array)->line, name, format);
    return HYBEM_OK;
}

static hybem_status check_length(const hybem_xml_node *array, size_t count, hybem_error *err)
{
    if (count_words(array) == count)
        return HYBEM_OK;
    return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                      "line %d: <%s> holds %zu numbers, but the knots and degrees call for %zu; "
                      "correct one or the other",
                      array->line, array->name, count_words(array), count);
}

/* Sets the block's degrees and counts. A basis without an index takes its place in the order. */
static hybem_status find_knots(const hybem_xml_node *tensor, hybem_block *block,
                               const hybem_xml_node *knots[3], hybem_error *err)
{
    const hybem_xml_node *basis = hybem_xml_child(tensor, "Basis");
    for (int k = 0; k < block->directions && basis; k++, basis = hybem_xml_next(basis)) {
        int d = k;
        if (*hybem_xml_attribute(basis, "index"))
            HYBEM_TRY(hybem_xml_integer(basis, "index", 0, block->directions - 1, &d, err));
        HYBEM_TRY(find_array(basis, "KnotVector", &knots[d], err));
        hybem_basis *out = &block->basis[d];
        HYBEM_TRY(hybem_xml_integer(knots[d], "degree", 1, HYBEM_MAX_DEGREE, &out->degree, err));
        out->count = (int)min2((double)count_words(knots[d]), INT_MAX >> 1) - out->degree - 1;
    }
    if (basis || !knots[0] || !knots[1] || (block->directions == 3 && !knots[2]))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: this <Basis> should hold one <Basis> for each of %d "
                          "directions; correct it, or the geometry's type",
                          tensor->line, block->directions);
    return HYBEM_OK;
}

static hybem_status read_knots(hybem_text words, const hybem_basis *basis, hybem_error *err)
{
    const int line = words.line;
    for (int k = 0; k < hybem_knot_count(basis); k++)
        HYBEM_TRY(hybem_text_real(&words, "a knot", &basis->knots[k], err));
    return hybem_at_line(line, hybem_knots_check(basis, err), err);
}

static hybem_status read_weights(const hybem_text *file, const hybem_xml_node *basis,
                                 hybem_block *block, hybem_error *err)
{
    const hybem_xml_node *weights = NULL;
    HYBEM_TRY(find_array(basis, "weights", &weights, err));
    HYBEM_TRY(check_length(weights, block->points, err));
    hybem_text words = hybem_xml_words(weights, file);
    for (size_t k = 0; k < block->points; k++) {
        HYBEM_TRY(hybem_text_real(&words, "a weight", &block->net[k].at[3], err));
        HYBEM_TRY(hybem_at_line(words.line, hybem_weight_check(block->net[k].at[3], k, err), err));
    }
    return HYBEM_OK;
}

static hybem_status read_points(const hybem_text *file, const hybem_xml_node *coefs,
                                hybem_block *block, hybem_error *err)
{
    int coordinates = 0;
    HYBEM_TRY(hybem_xml_integer(coefs, "geoDim", block->directions, 3, &coordinates, err));
    HYBEM_TRY(check_length(coefs, block->points * coordinates, err));
    hybem_text words = hybem_xml_words(coefs, file);
    for (size_t k = 0; k < block->points; k++)
        for (int c = 0; c < coordinates; c++)
            HYBEM_TRY(hybem_text_real(&words, "a coordinate", &block->net[k].at[c], err));
    return hybem_at_line(coefs->line, hybem_block_check(block, true, err), err);
}

static hybem_status read_type(const hybem_xml_node *geometry, int *directions, bool *rational,
                              hybem_error *err)
{
    static const char *const types[] = {"TensorBSpline2", "TensorNurbs2", "TensorBSpline3",
                                        "TensorNurbs3"};
    const char *type = hybem_xml_attribute(geometry, "type");
    for (int k = 0; k < 4; k++)
        if (strcasecmp(type, types[k]) == 0) {
            *directions = 2 + k / 2;
            *rational = k % 2;
            return HYBEM_OK;
        }
    return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                      "line %d: <%.40s type=\"%.40s\"> cannot be read; convert it to a Geometry of "
                      "type TensorBSpline2, TensorNurbs2, TensorBSpline3 or TensorNurbs3",
                      geometry->line, geometry->name, type);
}

static hybem_status read_block(const hybem_text *file, const hybem_xml_node *geometry,
                               hybem_block *block, hybem_error *err)
{
    bool rational = false;
    HYBEM_TRY(read_type(geometry, &block->directions, &rational, err));
    const hybem_xml_node *outer = NULL, *coefs = NULL, *knots[3] = {0};
    HYBEM_TRY(hybem_xml_require(geometry, "Basis", &outer, err));
    const hybem_xml_node *tensor = outer;
    if (rational)
        HYBEM_TRY(hybem_xml_require(outer, "Basis", &tensor, err));
    HYBEM_TRY(find_knots(tensor, block, knots, err));
    HYBEM_TRY(find_array(geometry, "coefs", &coefs, err));
    HYBEM_TRY(hybem_at_line(tensor->line, hybem_block_allocate(block, coefs->length, err), err));
    for (int d = 0; d < 3 && knots[d]; d++)
        HYBEM_TRY(read_knots(hybem_xml_words(knots[d], file), &block->basis[d], err));
    if (rational || hybem_xml_child(outer, "weights"))
        HYBEM_TRY(read_weights(file, outer, block, err));
    return read_points(file, coefs, block, err);
}

/* The others (MultiPatch, Function, boundaryConditions, ...) add nothing to the shape. */
static bool is_shape(const hybem_xml_node *node)
{
    static const char *const names[] = {"Geometry", "TrimSurface",  "Solid",
                                        "Mesh",     "PlanarDomain", "SurfMesh"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++)
        if (strcasecmp(node->name, names[k]) == 0)
            return true;
    return false;
}

static hybem_status read_shapes(const hybem_text *file, const hybem_xml_node *root,
                                hybem_patches *patches, hybem_error *err)
{
    const int line = root->line;
    int count = 0;
    for (const hybem_xml_node *node = is_shape(root) ? root : root->child; node;
         node = node->next) {
        if (!is_shape(node))
            continue;
        char number[16];
        snprintf(number, sizeof number, "%d", count++);
        const char *id = hybem_xml_attribute(node, "id");
        hybem_block block = {0};
        hybem_status status = read_block(file, node, &block, err);
        if (status == HYBEM_OK)
            status = hybem_at_line(node->line,
                                   hybem_block_add(&block, *id ? id : number, patches, err), err);
        hybem_block_free(&block);
        HYBEM_TRY(status);
    }
    if (count == 0)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: the XML holds no <Geometry>; send the file with the patches",
                          line);
    return HYBEM_OK;
}

hybem_status hybem_gismo_read(hybem_text *text, hybem_patches *patches, hybem_error *err)
{
    hybem_xml xml = {0};
    size_t size = (size_t)(text->end - text->start);
    size -= size > 0 && text->end[-1] == '\x1A'; /* the end-of-file mark of DOS */
    hybem_status status = hybem_xml_init(&xml, text->start, size, NULL, err);
    if (status == HYBEM_OK)
        status = read_shapes(text, xml.root, patches, err);
    hybem_xml_free(&xml);
    return status;
}
