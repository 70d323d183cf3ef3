/* VTK's XML files, VTU and VTP. Arrays are text, base64 or appended, and may be compressed. */
#include <string.h>
#include <strings.h>
#include <zlib.h>

#include "formats/meshes/readers.h"
#include "formats/meshes/vtk_cells.h"
#include "formats/xml.h"
#include "hybem/gzip.h"

enum { MOST_COMPRESSION = 1040 }; /* of deflate */

typedef struct {
    hybem_cells *cells;
    hybem_scan *scan; /* is turned to one array after another */
    hybem_text file;
    hybem_stored header_type;
    bool compressed, raw;
    const char *appended, *appended_end;
    char *values;            /* of the present binary array */
    size_t budget;           /* for all arrays together, since they may overlap */
    hybem_vtk_ghosts ghosts; /* of the present piece */
} reader;

/* Bytes, raw or in base64, where padding may also come midway. */
typedef struct {
    const char *at, *end;
    bool raw;
    unsigned bits, bit_count;
} stream;

bool hybem_vtk_xml_detect(hybem_text *text)
{
    return hybem_xml_sees_root(text, "<VTKFile");
}

static bool has(const hybem_xml_node *node, const char *name, const char *value)
{
    return strcasecmp(hybem_xml_attribute(node, name), value) == 0;
}

static int attribute(reader *r, const hybem_xml_node *node, const char *name, int most)
{
    int value = 0;
    if (!r->scan->status && *hybem_xml_attribute(node, name))
        r->scan->status = hybem_xml_integer(node, name, 0, most, &value, r->scan->err);
    return value;
}

static bool take(reader *r, stream *from, char *out, size_t size)
{
    static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    size_t done = 0;
    for (; done < size && from->at < from->end; from->at++) {
        const char c = *from->at, *digit = from->raw || !c ? NULL : strchr(DIGITS, c);
        if (from->raw)
            out[done++] = c;
        else if (c == '=')
            from->bit_count = 0;
        else if (digit)
            from->bits = from->bits << 6 | (unsigned)(digit - DIGITS), from->bit_count += 6;
        else if ((unsigned char)c > ' ')
            break;
        if (from->bit_count >= 8)
            out[done++] = (char)(from->bits >> (from->bit_count -= 8));
    }
    if (done < size)
        hybem_scan_fail(r->scan,
                        "the array's data are damaged or cut short; export the file again");
    return !r->scan->status;
}

static void scan_bytes(reader *r, char *bytes, size_t size)
{
    r->scan->text = (hybem_text){.start = bytes, .end = bytes + size, .at = bytes};
}

static size_t take_size(reader *r, stream *from)
{
    char bytes[8] = {0};
    take(r, from, bytes, hybem_stored_size(r->header_type));
    scan_bytes(r, bytes, sizeof bytes);
    const int size = hybem_scan_integer(r->scan, r->header_type, "a size of data", 0, INT_MAX);
    r->scan->text = r->file;
    return (size_t)size;
}

static void inflate_block(reader *r, stream *from, size_t packed, char *out, size_t size)
{
    char *block = NULL;
    uLongf length = size;
    if (packed > (size_t)(from->end - from->at))
        hybem_scan_fail(r->scan, "a compressed block runs past the data; " HYBEM_CUT_SHORT);
    else if (hybem_scan_allocated(r->scan, HYBEM_NEW(block, packed)) &&
             take(r, from, block, packed) &&
             (uncompress((Bytef *)out, &length, (Bytef *)block, packed) != Z_OK || length != size))
        hybem_scan_fail(r->scan, "a compressed block is damaged; export the file again");
    free(block);
}

/* The data follow their size, or: blocks, block size, last block's size, compressed sizes. */
static void unpack(reader *r, stream from, size_t wanted)
{
    const size_t blocks = r->compressed ? take_size(r, &from) : 1, block = take_size(r, &from);
    const size_t last = r->compressed ? take_size(r, &from) : 0;
    const size_t size = blocks ? (blocks - 1) * block + (last ? last : block) : 0;
    const size_t room = (size_t)(from.end - from.at) * (r->compressed ? MOST_COMPRESSION : 1);
    if (size != wanted || last > block)
        hybem_scan_fail(r->scan,
                        "the array holds %zu bytes where the counts need %zu; correct them", size,
                        wanted);
    if (size > room || size > r->budget)
        hybem_scan_fail(r->scan, "an array of %zu bytes is more than %s", size,
                        size > room ? "the file holds; " HYBEM_CUT_SHORT
                                    : "can be unpacked; use a coarser mesh");
    free(r->values);
    r->values = NULL;
    if (r->scan->status || !hybem_scan_allocated(r->scan, HYBEM_NEW(r->values, size + 1)))
        return;
    r->budget -= size;
    stream sizes = from;
    for (size_t k = 0; k < blocks && r->compressed && !r->scan->status; k++)
        take_size(r, &from);
    for (size_t k = 0; k < blocks && r->compressed && !r->scan->status; k++)
        inflate_block(r, &from, take_size(r, &sizes), r->values + k * block,
                      k + 1 < blocks ? block : size - k * block);
    if (!r->compressed)
        take(r, &from, r->values, size);
    scan_bytes(r, r->values, size);
}

/* A NULL name takes the first. */
static const hybem_xml_node *find_array(const hybem_xml_node *piece, const char *part,
                                        const char *name)
{
    const hybem_xml_node *array = hybem_xml_child(hybem_xml_child(piece, part), "DataArray");
    while (array && name && !has(array, "Name", name))
        array = hybem_xml_next(array);
    return array;
}

/* Turns the scan to an array of `count` values. */
static hybem_stored open_array(reader *r, const hybem_xml_node *piece, const char *part,
                               const char *name, size_t count)
{
    hybem_scan *scan = r->scan;
    const hybem_xml_node *array = find_array(piece, part, name);
    scan->line = array ? array->line : piece->line;
    if (!array)
        hybem_scan_fail(scan, "the piece has no %s in <%s>; add it", name ? name : "array", part);
    if (!array || scan->status)
        return HYBEM_WORD;
    const hybem_stored type = hybem_scan_type_named(scan, hybem_xml_attribute(array, "type"));
    const size_t size = count * hybem_stored_size(type),
                 offset = attribute(r, array, "offset", INT_MAX);
    scan->binary = has(array, "format", "binary") || has(array, "format", "appended");
    if (!scan->binary) {
        scan->text = hybem_xml_words(array, &r->file);
        scan->line = 0;
    } else if (has(array, "format", "binary")) {
        unpack(r, (stream){.at = array->text, .end = array->text + array->length}, size);
    } else if (r->appended && offset <= (size_t)(r->appended_end - r->appended)) {
        unpack(r, (stream){.at = r->appended + offset, .end = r->appended_end, .raw = r->raw},
               size);
    } else {
        hybem_scan_fail(scan, "the array lies past the appended data; " HYBEM_CUT_SHORT);
    }
    return type;
}

static void close_array(reader *r)
{
    if (!r->scan->binary && hybem_scan_more(r->scan))
        hybem_scan_unexpected(r->scan, "the end of the array");
}

static void read_cells(reader *r, const hybem_xml_node *piece, const char *part,
                       const char *count_name, int cell_type, int first)
{
    const int count = attribute(r, piece, count_name, HYBEM_MAX_MESH_ITEMS);
    if (!count)
        return;
    hybem_vtk_cells list = {0};
    hybem_vtk_read_ends(r->cells, &list, open_array(r, piece, part, "offsets", count), count);
    close_array(r);
    const int links = hybem_vtk_last_end(&list);
    hybem_vtk_read_links(r->cells, &list, open_array(r, piece, part, "connectivity", links), links,
                         first);
    close_array(r);
    hybem_vtk_add_cells(r->cells, &list, &r->ghosts, cell_type,
                        cell_type ? HYBEM_WORD : open_array(r, piece, part, "types", count));
    close_array(r);
    hybem_vtk_cells_free(&list);
}

/* In the cell data of a VTP file, vertices and lines come first, then polygons, then strips. */
static void read_ghosts(reader *r, const hybem_xml_node *piece)
{
    const bool levels = !find_array(piece, "CellData", HYBEM_VTK_GHOST_TYPE);
    const char *name = levels ? HYBEM_VTK_GHOST_LEVELS : HYBEM_VTK_GHOST_TYPE;
    r->ghosts.marks.count = r->ghosts.next = 0;
    if (!find_array(piece, "CellData", name))
        return;
    r->ghosts.next = attribute(r, piece, "NumberOfVerts", HYBEM_MAX_MESH_ITEMS) +
                     attribute(r, piece, "NumberOfLines", HYBEM_MAX_MESH_ITEMS);
    const int count = r->ghosts.next + attribute(r, piece, "NumberOfCells", HYBEM_MAX_MESH_ITEMS) +
                      attribute(r, piece, "NumberOfPolys", HYBEM_MAX_MESH_ITEMS) +
                      attribute(r, piece, "NumberOfStrips", HYBEM_MAX_MESH_ITEMS);
    if (!count)
        return;
    hybem_vtk_read_ghosts(r->scan, &r->ghosts, open_array(r, piece, "CellData", name, count), count,
                          levels);
    close_array(r);
}

static void read_piece(reader *r, const hybem_xml_node *piece)
{
    const int first = r->cells->facets.node_count,
              count = attribute(r, piece, "NumberOfPoints", HYBEM_MAX_MESH_ITEMS);
    if (count) {
        const hybem_stored type = open_array(r, piece, "Points", NULL, 3 * (size_t)count);
        for (int k = 0; k < count && !r->scan->status; k++)
            hybem_cells_read_node(r->cells, type);
        close_array(r);
    }
    read_ghosts(r, piece);
    read_cells(r, piece, "Cells", "NumberOfCells", 0, first);
    read_cells(r, piece, "Polys", "NumberOfPolys", HYBEM_VTK_POLYGON, first);
    read_cells(r, piece, "Strips", "NumberOfStrips", HYBEM_VTK_STRIP, first);
}

/* Appended data begin after an underscore. Raw ones must come from the file's own bytes. */
static void find_appended(reader *r, const hybem_xml *xml)
{
    r->raw = has(hybem_xml_child(xml->root, "AppendedData"), "encoding", "raw");
    const char *start = r->file.start + xml->rest;
    r->appended_end = r->file.end;
    if (r->raw) {
        r->appended_end = (const char *)r->file.bytes + r->file.size;
        start = memmem(r->file.bytes, r->file.size, "<AppendedData", 13);
    }
    const char *mark = start ? memchr(start, '_', (size_t)(r->appended_end - start)) : NULL;
    r->appended = mark ? mark + 1 : NULL;
}

static void read_file(reader *r, const hybem_xml *xml)
{
    hybem_scan *scan = r->scan;
    const hybem_xml_node *root = xml->root, *set = hybem_xml_child(root, "UnstructuredGrid");
    set = set ? set : hybem_xml_child(root, "PolyData");
    scan->line = root->line;
    if (!set)
        hybem_scan_fail(scan,
                        "a VTK file of type \"%.40s\" is not read; save it as one .vtu or "
                        ".vtp file",
                        hybem_xml_attribute(root, "type"));
    r->compressed = !has(root, "compressor", "");
    if (r->compressed && !has(root, "compressor", "vtkZLibDataCompressor"))
        hybem_scan_fail(scan, "\"%.40s\" is not read; save with zlib or without compression",
                        hybem_xml_attribute(root, "compressor"));
    scan->big_endian = has(root, "byte_order", "BigEndian");
    r->header_type = has(root, "header_type", "UInt64") ? HYBEM_UINT64 : HYBEM_UINT32;
    if (xml->rest)
        find_appended(r, xml);
    for (const hybem_xml_node *piece = hybem_xml_child(set, "Piece"); piece && !scan->status;
         piece = hybem_xml_next(piece))
        read_piece(r, piece);
    scan->line = root->last_line;
}

void hybem_vtk_xml_read(hybem_cells *cells)
{
    reader r = {cells, &cells->scan, cells->scan.text, .budget = HYBEM_MAX_INFLATED};
    hybem_xml xml = {0};
    if (hybem_scan_try(r.scan,
                       hybem_xml_init(&xml, r.file.start, (size_t)(r.file.end - r.file.start),
                                      "AppendedData", r.scan->err)))
        read_file(&r, &xml);
    r.scan->text = r.file;
    free(r.values);
    free(r.ghosts.marks.items);
    hybem_xml_free(&xml);
}
