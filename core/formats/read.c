/* Tells the format of a file from its content, and hands it to the reader. */
#include <stdio.h>
#include <string.h>

#include "base/fail.h"
#include "formats/cad/step.h"
#include "formats/images/table.h"
#include "formats/meshes/readers.h"
#include "formats/spheres/readers.h"
#include "formats/splines/geopdes.h"
#include "formats/splines/gismo.h"
#include "formats/splines/iges.h"
#include "hybem/cad.h"
#include "hybem/gzip.h"
#include "repair/mesh_repairs.h"
#include "repair/repair.h"

typedef struct {
    const char *name;
    bool (*detect)(hybem_text *text);
    void (*read_mesh)(hybem_cells *cells);
    hybem_status (*read_splines)(hybem_text *text, hybem_patches *patches, hybem_error *err);
    /* For atoms and beads. It names the format more closely, and checks the options against it. */
    hybem_status (*read_body)(hybem_text *text, const hybem_read_options *options,
                              hybem_surface **out, hybem_error *err);
} format;

/* Formats with the most distinctive marks come first. */
static const format FORMATS[] = {
    {"stl", hybem_binary_stl_detect, .read_mesh = hybem_binary_stl_read},
    {"iges", hybem_iges_detect, .read_splines = hybem_iges_read},
    {"msh", hybem_msh_detect, .read_mesh = hybem_msh_read},
    {"ply", hybem_ply_detect, .read_mesh = hybem_ply_read},
    {"vtk", hybem_vtk_detect, .read_mesh = hybem_vtk_read},
    {"vtk", hybem_vtk_xml_detect, .read_mesh = hybem_vtk_xml_read},
    {"gismo", hybem_gismo_detect, .read_splines = hybem_gismo_read},
    {"stl", hybem_stl_detect, .read_mesh = hybem_stl_read},
    {"off", hybem_off_detect, .read_mesh = hybem_off_read},
    {"medit", hybem_medit_detect, .read_mesh = hybem_medit_read},
    {"abaqus", hybem_abaqus_detect, .read_mesh = hybem_abaqus_read},
    {"obj", hybem_obj_detect, .read_mesh = hybem_obj_read},
    {"ucd", hybem_ucd_detect, .read_mesh = hybem_ucd_read},
    {"mmcif", hybem_mmcif_detect, .read_body = hybem_mmcif_read},
    {"pdb", hybem_pdb_detect, .read_body = hybem_pdb_read},
    {"bod", hybem_bod_detect, .read_body = hybem_bod_read},
    {"nastran", hybem_nastran_detect, .read_mesh = hybem_nastran_read},
    {"msms", hybem_msms_detect, .read_mesh = hybem_msms_read},
    {"xyz", hybem_table_detect, .read_body = hybem_table_read},
    {"geopdes", hybem_geopdes_detect, .read_splines = hybem_geopdes_read},
    {"xyz", hybem_damaged_table_detect, .read_body = hybem_table_read},
    {"stl", hybem_damaged_stl_detect, .read_mesh = hybem_binary_stl_read},
};

typedef struct {
    const format *format;
    hybem_cells cells;
    hybem_patches patches;
    hybem_decimals decimals;
    hybem_surface *surface; /* of `read_body` */
} content;

static const format *detect(hybem_text *text)
{
    for (size_t k = 0; k < sizeof FORMATS / sizeof *FORMATS; k++) {
        const bool found = FORMATS[k].detect(text);
        hybem_text_rewind(text, '\0');
        if (found)
            return &FORMATS[k];
    }
    return NULL;
}

static hybem_status refuse_unknown(hybem_text *text, hybem_error *err)
{
    hybem_cad cad = {0};
    const hybem_status status = hybem_surface_cad_kind(text->bytes, text->size, &cad, err);
    free(cad.text);
    HYBEM_TRY(status);
    if (cad.kind != HYBEM_CAD_NONE)
        return HYBEM_FAIL(err, HYBEM_ERR_UNSUPPORTED,
                          "a CAD file must be meshed first; mesh it with Gmsh");
    return HYBEM_FAIL(
        err, HYBEM_ERR_FORMAT,
        "the file's format was not recognised; send STL, OBJ, PLY, Gmsh MSH, UCD, VTK, VTU, OFF, "
        "Medit, Abaqus, Nastran, MSMS, 3MF, GLB, GeoPDEs, G+Smo XML, JSON, IGES, STEP, "
        "TIFF, NRRD, MRC, NPY, VTI, PDB, mmCIF, PQR, BOD or a table of x y z r");
}

static bool is_one_sphere(hybem_text text)
{
    enum { LONGEST_LINE = 100 };
    hybem_text again = text;
    return strlen(text.at) <= LONGEST_LINE &&
           (hybem_table_detect(&text) || hybem_bod_detect(&again));
}

/* Only XML, STEP, binary STL and a single sphere can do without line ends. */
static bool lost_line_ends(hybem_text text)
{
    return !hybem_text_sees(&text, "<") && !hybem_text_sees(&text, "ISO-10303") &&
           !strchr(text.at, '\n') && (text.wide || !memchr(text.bytes, 0, text.size)) &&
           !hybem_binary_stl_detect(&text) && !hybem_damaged_stl_detect(&text) &&
           !is_one_sphere(text);
}

/* The kind of archive that the bytes begin as, or NULL. */
static const char *archive_kind(hybem_text *text)
{
    static const struct {
        const char *name;
        size_t offset;
        const char *mark;
    } KINDS[] = {{"zip", 0, "PK\3\4"},           {"tar", 257, "ustar"},
                 {"7-Zip", 0, "7z\xBC\xAF"},     {"RAR", 0, "Rar!\x1A"},
                 {"xz", 0, "\xFD\x37zXZ"},       {"bzip2", 4, "1AY&SY"},
                 {"zstd", 0, "\x28\xB5\x2F\xFD"}};
    for (size_t k = 0; k < sizeof KINDS / sizeof *KINDS && !hybem_binary_stl_detect(text); k++)
        if (text->size >= KINDS[k].offset + strlen(KINDS[k].mark) &&
            memcmp(text->bytes + KINDS[k].offset, KINDS[k].mark, strlen(KINDS[k].mark)) == 0 &&
            memchr(text->bytes, 0, text->size))
            return KINDS[k].name;
    return NULL;
}

static hybem_status read_content(hybem_text *text, const hybem_read_options *options,
                                 content *found, hybem_error *err)
{
    if (!hybem_text_next(text))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT, "the file is empty; send its content");
    const char *archive = archive_kind(text);
    if (archive)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the file is packed with %s; unpack it, and send the geometry file in it",
                          archive);
    if (lost_line_ends(*text))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the file is a single line; with curl, use --data-binary @FILE, since -d "
                          "drops the line ends");
    hybem_text_rewind(text, '\0');
    found->format = detect(text);
    if (!found->format)
        return refuse_unknown(text, err);
    hybem_surface_info named = {0};
    snprintf(named.format, sizeof named.format, "%s", found->format->name);
    if (!found->format->read_body)
        HYBEM_TRY(hybem_read_options_check(options, &named, err));
    hybem_cells *cells = &found->cells;
    text->decimals = &found->decimals;
    cells->scan = (hybem_scan){.text = *text, .err = err};
    if (found->format->read_body) {
        HYBEM_TRY(found->format->read_body(text, options, &found->surface, err));
    } else if (found->format->read_splines) {
        HYBEM_TRY(found->format->read_splines(text, &found->patches, err));
    } else {
        found->format->read_mesh(cells);
        hybem_cells_finish(cells);
    }
    hybem_cells_note(cells, "read", (size_t)found->decimals.commas, "decimal comma", "");
    hybem_cells_note(cells, "ignored", cells->scan.binary ? 0 : text->padding, "zero byte",
                     " at the file's end");
    HYBEM_TRY(cells->scan.status);
    return hybem_decimals_check(&found->decimals, err);
}

static hybem_status list_repairs(const hybem_notes *repairs, hybem_surface **surface,
                                 hybem_error *err)
{
    for (int k = 0; k < repairs->count; k++)
        if (hybem_surface_add_repair(*surface, repairs->lines[k], err) != HYBEM_OK) {
            hybem_surface_destroy(*surface);
            *surface = NULL;
            return HYBEM_ERR_MEMORY;
        }
    return HYBEM_OK;
}

bool hybem_surface_is_recognised(const void *bytes, size_t size)
{
    hybem_text text = {0};
    bool recognised = hybem_image_is_recognised(bytes, size);
    if (!recognised && hybem_text_init(&text, bytes, size, NULL) == HYBEM_OK) {
        const format *found = detect(&text);
        recognised = (found && found->detect != hybem_damaged_stl_detect &&
                      found->read_body != hybem_table_read) ||
                     hybem_step_detect(&text);
    }
    hybem_text_free(&text);
    return recognised;
}

static hybem_status read_surface(const void *bytes, size_t size, const hybem_read_options *options,
                                 const hybem_tips *tips, hybem_surface **out, hybem_error *err)
{
    *out = NULL;
    void *inflated = NULL;
    HYBEM_TRY(hybem_gunzip(&bytes, &size, &inflated, err));
    if (hybem_image_is_recognised(bytes, size)) {
        const hybem_status status = hybem_image_read(bytes, size, options, out, err);
        free(inflated);
        return status;
    }
    hybem_text text = {0};
    content found = {0};
    hybem_status status = hybem_text_init(&text, bytes, size, err);
    if (status == HYBEM_OK)
        status = read_content(&text, options, &found, err);
    /* Free the file's text before the checks take their memory. */
    hybem_text_free(&text);
    free(inflated);
    for (int k = 0; status == HYBEM_OK && k < tips->count; k++)
        if (!hybem_facets_fan(&found.cells.facets, v3_load(tips->points + 3 * k), tips->radius))
            status = HYBEM_NO_MEMORY(err);
    if (status != HYBEM_OK)
        hybem_surface_destroy(found.surface);
    else if (found.surface)
        *out = found.surface;
    else if (found.format->read_splines)
        status = hybem_surface_create(&found.patches, found.format->name, out, err);
    else
        status = hybem_surface_from_facets(&found.cells.facets, found.format->name, out, err);
    if (status == HYBEM_OK)
        status = list_repairs(&found.cells.repairs, out, err);
    hybem_cells_free(&found.cells);
    hybem_patches_free(&found.patches);
    return status;
}

hybem_status hybem_surface_read_fanned(const void *bytes, size_t size, const hybem_tips *tips,
                                       hybem_surface **out, hybem_error *err)
{
    return read_surface(bytes, size, &(hybem_read_options){0}, tips, out, err);
}

hybem_status hybem_surface_read_with(const void *bytes, size_t size,
                                     const hybem_read_options *options, hybem_surface **out,
                                     hybem_error *err)
{
    return read_surface(bytes, size, options, &(hybem_tips){0}, out, err);
}

hybem_status hybem_surface_read(const void *bytes, size_t size, hybem_surface **out,
                                hybem_error *err)
{
    return hybem_surface_read_with(bytes, size, &(hybem_read_options){0}, out, err);
}
