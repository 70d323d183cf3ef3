#include "formats/meshes/vtk_arrays.h"

#include <string.h>
#include <strings.h>
#include <zlib.h>

#include "hybem/gzip.h"

enum { MOST_COMPRESSION = 1040 }; /* of deflate */

/* Bytes, raw or in base64, where padding may also come midway. */
typedef struct {
    const char *at, *end;
    bool raw;
    unsigned bits, bit_count;
} stream;

bool hybem_vtk_has(const hybem_xml_node *node, const char *name, const char *value)
{
    return strcasecmp(hybem_xml_attribute(node, name), value) == 0;
}

int hybem_vtk_attribute(hybem_scan *scan, const hybem_xml_node *node, const char *name, int most)
{
    int value = 0;
    if (!scan->status && *hybem_xml_attribute(node, name))
        scan->status = hybem_xml_integer(node, name, 0, most, &value, scan->err);
    return value;
}

static size_t take_base64(stream *from, char *out, size_t size)
{
    static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    unsigned char values[UCHAR_MAX + 1] = {0}; /* from 1 */
    for (int k = 0; DIGITS[k]; k++)
        values[(unsigned char)DIGITS[k]] = (unsigned char)(k + 1);
    stream s = *from;
    size_t done = 0;
    for (; done < size && s.at < s.end; s.at++) {
        const unsigned char c = (unsigned char)*s.at;
        if (values[c])
            s.bits = s.bits << 6 | (values[c] - 1U), s.bit_count += 6;
        else if (c == '=')
            s.bit_count = 0;
        else if (c > ' ')
            break;
        if (s.bit_count >= 8)
            out[done++] = (char)(s.bits >> (s.bit_count -= 8));
    }
    *from = s;
    return done;
}

static bool take(hybem_vtk_arrays *arrays, stream *from, char *out, size_t size)
{
    size_t done = 0;
    if (!from->raw) {
        done = take_base64(from, out, size);
    } else if (size <= (size_t)(from->end - from->at)) {
        memcpy(out, from->at, size);
        from->at += done = size;
    }
    if (done < size)
        hybem_scan_fail(arrays->scan,
                        "the array's data are damaged or cut short; export the file again");
    return !arrays->scan->status;
}

static void scan_bytes(hybem_vtk_arrays *arrays, char *bytes, size_t size)
{
    arrays->scan->text = (hybem_text){.start = bytes, .end = bytes + size, .at = bytes};
}

static size_t take_size(hybem_vtk_arrays *arrays, stream *from)
{
    char bytes[8] = {0};
    take(arrays, from, bytes, hybem_stored_size(arrays->header_type));
    scan_bytes(arrays, bytes, sizeof bytes);
    const int size =
        hybem_scan_integer(arrays->scan, arrays->header_type, "a size of data", 0, INT_MAX);
    arrays->scan->text = arrays->file;
    return (size_t)size;
}

static void inflate_block(hybem_vtk_arrays *arrays, stream *from, size_t packed, char *out,
                          size_t size)
{
    char *block = NULL;
    uLongf length = size;
    if (packed > (size_t)(from->end - from->at))
        hybem_scan_fail(arrays->scan, "a compressed block runs past the data; " HYBEM_CUT_SHORT);
    else if (hybem_scan_allocated(arrays->scan, HYBEM_NEW(block, packed)) &&
             take(arrays, from, block, packed) &&
             (uncompress((Bytef *)out, &length, (Bytef *)block, packed) != Z_OK || length != size))
        hybem_scan_fail(arrays->scan, "a compressed block is damaged; export the file again");
    free(block);
}

/* The data follow their size, or: blocks, block size, last block's size, compressed sizes. */
static void unpack(hybem_vtk_arrays *arrays, stream from, size_t wanted)
{
    const size_t blocks = arrays->compressed ? take_size(arrays, &from) : 1,
                 block = take_size(arrays, &from);
    const size_t last = arrays->compressed ? take_size(arrays, &from) : 0;
    const size_t size = blocks ? (blocks - 1) * block + (last ? last : block) : 0;
    const size_t room = (size_t)(from.end - from.at) * (arrays->compressed ? MOST_COMPRESSION : 1);
    if (size != wanted || last > block)
        hybem_scan_fail(arrays->scan,
                        "the array holds %zu bytes where the counts need %zu; correct them", size,
                        wanted);
    if (size > room || size > arrays->budget)
        hybem_scan_fail(arrays->scan, "an array of %zu bytes is more than %s", size,
                        size > room ? "the file holds; " HYBEM_CUT_SHORT
                                    : "can be unpacked; use a coarser mesh");
    free(arrays->values);
    arrays->values = NULL;
    if (arrays->scan->status ||
        !hybem_scan_allocated(arrays->scan, HYBEM_NEW(arrays->values, size + 1)))
        return;
    arrays->budget -= size;
    stream sizes = from;
    for (size_t k = 0; k < blocks && arrays->compressed && !arrays->scan->status; k++)
        take_size(arrays, &from);
    for (size_t k = 0; k < blocks && arrays->compressed && !arrays->scan->status; k++)
        inflate_block(arrays, &from, take_size(arrays, &sizes), arrays->values + k * block,
                      k + 1 < blocks ? block : size - k * block);
    if (!arrays->compressed)
        take(arrays, &from, arrays->values, size);
    scan_bytes(arrays, arrays->values, size);
}

hybem_stored hybem_vtk_arrays_open(hybem_vtk_arrays *arrays, const hybem_xml_node *array,
                                   size_t count)
{
    hybem_scan *scan = arrays->scan;
    scan->line = array->line;
    const hybem_stored type = hybem_scan_type_named(scan, hybem_xml_attribute(array, "type"));
    const size_t size = count * hybem_stored_size(type),
                 offset = hybem_vtk_attribute(arrays->scan, array, "offset", INT_MAX);
    scan->binary =
        hybem_vtk_has(array, "format", "binary") || hybem_vtk_has(array, "format", "appended");
    if (!scan->binary) {
        scan->text = hybem_xml_words(array, &arrays->file);
        scan->line = 0;
    } else if (hybem_vtk_has(array, "format", "binary")) {
        unpack(arrays, (stream){.at = array->text, .end = array->text + array->length}, size);
    } else if (arrays->appended && offset <= (size_t)(arrays->appended_end - arrays->appended)) {
        unpack(arrays,
               (stream){.at = arrays->appended + offset,
                        .end = arrays->appended_end,
                        .raw = arrays->raw},
               size);
    } else {
        hybem_scan_fail(scan, "the array lies past the appended data; " HYBEM_CUT_SHORT);
    }
    return type;
}

/* Appended data begin after an underscore. Raw ones must come from the file's own bytes. */
static void find_appended(hybem_vtk_arrays *arrays)
{
    arrays->raw =
        hybem_vtk_has(hybem_xml_child(arrays->xml.root, "AppendedData"), "encoding", "raw");
    const char *start = arrays->file.start + arrays->xml.rest;
    arrays->appended_end = arrays->file.end;
    if (arrays->raw) {
        arrays->appended_end = (const char *)arrays->file.bytes + arrays->file.size;
        start = memmem(arrays->file.bytes, arrays->file.size, "<AppendedData", 13);
    }
    const char *mark = start ? memchr(start, '_', (size_t)(arrays->appended_end - start)) : NULL;
    arrays->appended = mark ? mark + 1 : NULL;
}

bool hybem_vtk_arrays_init(hybem_vtk_arrays *arrays, hybem_scan *scan)
{
    *arrays = (hybem_vtk_arrays){scan, scan->text, .budget = HYBEM_MAX_INFLATED};
    if (!hybem_scan_try(scan, hybem_xml_init(&arrays->xml, arrays->file.start,
                                             (size_t)(arrays->file.end - arrays->file.start),
                                             "AppendedData", scan->err)))
        return false;
    const hybem_xml_node *root = arrays->xml.root;
    scan->line = root->line;
    arrays->compressed = !hybem_vtk_has(root, "compressor", "");
    if (arrays->compressed && !hybem_vtk_has(root, "compressor", "vtkZLibDataCompressor"))
        hybem_scan_fail(scan, "\"%.40s\" is not read; save with zlib or without compression",
                        hybem_xml_attribute(root, "compressor"));
    scan->big_endian = hybem_vtk_has(root, "byte_order", "BigEndian");
    arrays->header_type =
        hybem_vtk_has(root, "header_type", "UInt64") ? HYBEM_UINT64 : HYBEM_UINT32;
    if (arrays->xml.rest)
        find_appended(arrays);
    return !scan->status;
}

void hybem_vtk_arrays_free(hybem_vtk_arrays *arrays)
{
    free(arrays->values);
    hybem_xml_free(&arrays->xml);
}
