/* NRRD: lines of "field: value" up to an empty one, and then the values, raw, gzipped or as text.
 */
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/fail.h"
#include "formats/images/readers.h"
#include "hybem/gzip.h"

enum { MOST_AXES = 16, LONGEST_VALUE = 1024 };

typedef enum { UNSTATED, RAW, GZIP, TEXT } encoding;

/* The lists go by axis, and have NaN where the file is silent. */
typedef struct {
    hybem_scan scan;
    hybem_image_file *file;
    int dimension, sizes[MOST_AXES], line_skip, byte_skip;
    double spacings[MOST_AXES], mins[MOST_AXES], maxs[MOST_AXES], directions[MOST_AXES][3];
    double units[MOST_AXES], space_units[3], origin[3]; /* units in metres, or 0 */
    bool on_nodes[MOST_AXES], not_in_space[MOST_AXES], has_endian;
    encoding encoding;
} header;

bool hybem_nrrd_detect(hybem_text *head)
{
    return hybem_text_sees(head, "NRRD000");
}

static bool is_listed(const char *word, const char *list)
{
    const size_t length = strlen(word);
    for (const char *at = list;; at++) {
        const size_t item = strcspn(at, "|");
        if (item == length && !strncasecmp(at, word, length))
            return true;
        at += item;
        if (!*at)
            return false;
    }
}

static void read_type(header *h, const char *name)
{
    static const char *const NAMES[] = {
        [HYBEM_INT8] = "int8|int8_t|signed char",
        [HYBEM_UINT8] = "uint8|uint8_t|uchar|unsigned char",
        [HYBEM_INT16] = "int16|int16_t|short|short int|signed short|signed short int",
        [HYBEM_UINT16] = "uint16|uint16_t|ushort|unsigned short|unsigned short int",
        [HYBEM_INT32] = "int32|int32_t|int|signed int",
        [HYBEM_UINT32] = "uint32|uint32_t|uint|unsigned int",
        [HYBEM_INT64] = ("int64|int64_t|longlong|long long|long long int|signed long long|"
                         "signed long long int"),
        [HYBEM_UINT64] = "uint64|uint64_t|ulonglong|unsigned long long|unsigned long long int",
        [HYBEM_FLOAT32] = "float",
        [HYBEM_FLOAT64] = "double"};
    hybem_stored type = HYBEM_INT8;
    while (type <= HYBEM_FLOAT64 && !is_listed(name, NAMES[type]))
        type++;
    hybem_sample_type *sample = &h->file->image.sample;
    *sample = hybem_sample_type_of(
        type <= HYBEM_FLOAT64 ? type : hybem_scan_type_named(&h->scan, name), sample->big_endian);
}

static void read_encoding(header *h, const char *name)
{
    h->encoding = is_listed(name, "raw")              ? RAW
                  : is_listed(name, "gzip|gz")        ? GZIP
                  : is_listed(name, "ascii|text|txt") ? TEXT
                                                      : UNSTATED;
    if (!h->encoding)
        hybem_scan_fail(&h->scan, "the encoding \"%.40s\" is not read; save as raw, gzip or text",
                        name);
}

/* The next item of a list, whose brackets, commas and quotes only separate. "" at its end. */
static const char *next_item(char **rest)
{
    static const char SEPARATORS[] = " \t(),\"";
    char *item = *rest + strspn(*rest, SEPARATORS), *end = item + strcspn(item, SEPARATORS);
    *rest = end + (*end != '\0');
    *end = '\0';
    return item;
}

static double number_in(header *h, const char *item, const char *field)
{
    return is_listed(item, "nan") ? NAN : hybem_scan_real_in(&h->scan, item, field);
}

static void read_numbers(header *h, char *rest, const char *field, double *values, int count)
{
    for (int k = 0; k < count; k++)
        values[k] = number_in(h, next_item(&rest), field);
    if (*next_item(&rest))
        hybem_scan_fail(&h->scan, "\"%s\" has more than %d numbers; correct it or \"dimension\"",
                        field, count);
}

static void read_directions(header *h, char *rest)
{
    for (int a = 0; a < h->dimension; a++) {
        const char *item = next_item(&rest);
        h->not_in_space[a] |= is_listed(item, "none");
        for (int d = 0; d < 3 && (d > 0 || !is_listed(item, "none")); d++)
            h->directions[a][d] = number_in(h, d ? next_item(&rest) : item, "a space direction");
    }
    if (*next_item(&rest))
        hybem_scan_fail(&h->scan,
                        "\"space directions\" is too long; give three numbers for each axis");
}

/* Each is in quotes, and may be empty. */
static void read_units(char *rest, double *units, int count)
{
    for (int k = 0; k < count; k++) {
        char name[HYBEM_WORD_SIZE];
        rest += strspn(rest, " \t");
        const bool quoted = *rest == '"';
        char *end = rest + quoted + strcspn(rest + quoted, quoted ? "\"" : " \t");
        hybem_text_copy_name(rest + quoted, end, name);
        units[k] = hybem_image_unit(name);
        rest = end + (*end != '\0');
    }
}

static void read_axes(header *h, const char *field, char *value)
{
    if (is_listed(field, "sizes"))
        for (int a = 0; a < h->dimension; a++)
            h->sizes[a] = hybem_scan_number_in(&h->scan, next_item(&value), "a size");
    else if (is_listed(field, "spacings"))
        read_numbers(h, value, "spacings", h->spacings, h->dimension);
    else if (is_listed(field, "axismins"))
        read_numbers(h, value, "axis mins", h->mins, h->dimension);
    else if (is_listed(field, "axismaxs"))
        read_numbers(h, value, "axis maxs", h->maxs, h->dimension);
    else if (is_listed(field, "spacedirections"))
        read_directions(h, value);
    else if (is_listed(field, "units"))
        read_units(value, h->units, h->dimension);
    else if (is_listed(field, "centers|centerings"))
        for (int a = 0; a < h->dimension; a++)
            h->on_nodes[a] = is_listed(next_item(&value), "node");
    else if (is_listed(field, "kinds"))
        for (int a = 0; a < h->dimension; a++)
            h->not_in_space[a] |= !is_listed(next_item(&value), "domain|space|none|???|");
    else
        return;
    if (!h->dimension)
        hybem_scan_fail(&h->scan, "\"%s\" comes before \"dimension\"; put that first", field);
}

/* `field` is without its blanks. Fields that say nothing of the body are passed over. */
static void read_field(header *h, const char *field, char *value)
{
    hybem_scan *scan = &h->scan;
    if (is_listed(field, "type")) {
        read_type(h, value);
    } else if (is_listed(field, "encoding")) {
        read_encoding(h, value);
    } else if (is_listed(field, "endian")) {
        h->has_endian = is_listed(value, "big|little");
        h->file->image.sample.big_endian = is_listed(value, "big");
    } else if (is_listed(field, "dimension")) {
        h->dimension = hybem_scan_number_in(scan, value, "the dimension");
        if (h->dimension > MOST_AXES)
            hybem_scan_fail(scan, "the dimension is %d; give 3", h->dimension);
    } else if (is_listed(field, "spaceorigin")) {
        read_numbers(h, value, "space origin", h->origin, 3);
    } else if (is_listed(field, "spaceunits")) {
        read_units(value, h->space_units, 3);
    } else if (is_listed(field, "lineskip")) {
        h->line_skip = hybem_scan_number_in(scan, value, "line skip");
    } else if (is_listed(field, "byteskip")) {
        h->byte_skip = is_listed(value, "-1") ? -1 : hybem_scan_number_in(scan, value, "byte skip");
    } else if (is_listed(field, "datafile")) {
        hybem_scan_fail(scan, "this is a detached header, and its values are in another file; save "
                              "the image as one .nrrd file");
    } else {
        read_axes(h, field, value);
    }
}

/* Stops at the line end before the empty line. Comments and "key:=value" are passed over. */
static void read_header(header *h)
{
    hybem_text *text = &h->scan.text;
    hybem_text_next(text);
    for (hybem_text_skip_line(text); !h->scan.status && *text->at; hybem_text_skip_line(text)) {
        text->at++;
        text->line++;
        if (hybem_text_line_done(text))
            return;
        const char *end = strchrnul(text->at, '\n'), *colon = strchrnul(text->at, ':');
        if (!*end && !hybem_text_sees(text, "data"))
            hybem_scan_fail(&h->scan, "the file ends in its header; " HYBEM_CUT_SHORT);
        if (*text->at == '#' || (colon < end && colon[1] == '='))
            continue;
        if (colon >= end) {
            hybem_scan_unexpected(&h->scan, "a field, or the empty line before the values,");
            return;
        }
        char field[HYBEM_WORD_SIZE] = "", value[LONGEST_VALUE] = "";
        for (size_t length = 0; text->at < colon && length + 1 < sizeof field; text->at++)
            if (*text->at > ' ')
                field[length++] = *text->at;
        for (colon += 1 + strspn(colon + 1, " \t"); end > colon && strchr(" \t", end[-1]);)
            end--;
        memcpy(value, colon,
               end - colon < LONGEST_VALUE ? (size_t)(end - colon) : sizeof value - 1);
        read_field(h, field, value);
    }
}

/* Without space directions, an axis may have a spacing, and the places where it begins and ends:
 * the outer faces of its voxels, or their centres if it is on nodes. */
static void place_axis(const header *h, int from, int a, hybem_image *image)
{
    const double by_ends = (h->maxs[from] - h->mins[from]) / (h->sizes[from] - h->on_nodes[from]);
    const double spacing = !isnan(h->spacings[from]) ? h->spacings[from]
                           : !isnan(by_ends)         ? by_ends
                                                     : 1;
    image->steps[a][a] = spacing;
    if (!isnan(h->mins[from]))
        image->origin[a] = h->mins[from] + (h->on_nodes[from] ? 0 : spacing / 2);
}

static hybem_status read_frame(const header *h, hybem_error *err)
{
    hybem_image *image = &h->file->image;
    int kept[3];
    double units[3];
    HYBEM_TRY(hybem_image_file_shape(h->file, h->sizes, h->dimension, kept, err));
    for (int a = 0; a < 3; a++) {
        if (h->not_in_space[kept[a]])
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                              "the image's axis %d is of colours, vectors or time, not of space; "
                              "save one value for each voxel of a volume",
                              kept[a] + 1);
        if (isnan(h->directions[kept[a]][0]))
            place_axis(h, kept[a], a, image);
        else
            memcpy(image->steps[a], h->directions[kept[a]], sizeof image->steps[a]);
        image->origin[a] = isnan(h->origin[a]) ? image->origin[a] : h->origin[a];
        units[a] = h->space_units[a] ? h->space_units[a] : h->units[kept[a]];
    }
    /* All coordinates take the unit of the first. */
    image->unit = units[1] && units[2] ? units[0] : 0;
    for (int d = 1; d < 3 && image->unit; d++) {
        image->origin[d] *= units[d] / image->unit;
        for (int a = 0; a < 3; a++)
            image->steps[a][d] *= units[d] / image->unit;
    }
    return HYBEM_OK;
}

static hybem_status read_binary(header *h, hybem_error *err)
{
    hybem_image_file *file = h->file;
    size_t wanted = 0;
    HYBEM_TRY(hybem_image_check_size(&file->image, &wanted, err));
    if (!h->has_endian && file->image.sample.bytes > 1)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT, "the header lacks \"endian\"; give little or big");
    const unsigned char *at = file->bytes, *end = at + file->size;
    for (long lines = (long)h->scan.text.line + h->line_skip; lines > 0 && at < end; at++)
        lines -= *at == '\n';
    const void *values = at;
    size_t size = (size_t)(end - at);
    if (h->encoding == GZIP)
        HYBEM_TRY(hybem_gunzip(&values, &size, &file->owned, err));
    if (h->encoding == GZIP && !file->owned)
        return HYBEM_FAIL(
            err, HYBEM_ERR_FORMAT,
            "the values do not begin as gzip; correct \"encoding\", or else " HYBEM_CUT_SHORT);
    /* A byte skip of -1 puts the values at the file's end. */
    size_t skip = h->byte_skip >= 0 ? (size_t)h->byte_skip : size > wanted ? size - wanted : 0;
    skip = skip < size ? skip : size;
    return hybem_image_file_raw(file, (const char *)values + skip, size - skip, true, err);
}

static hybem_status read_text(header *h, hybem_error *err)
{
    hybem_text *text = &h->scan.text;
    const long header_lines = (long)text->line + h->line_skip;
    hybem_text_free(text);
    HYBEM_TRY(hybem_text_init(text, h->file->bytes, h->file->size, err));
    while (text->line <= header_lines && text->at < text->end)
        text->line += *text->at++ == '\n';
    hybem_image_file_words(h->file, &h->scan);
    return h->scan.status;
}

/* Up to the first empty line, so that binary values need not be decoded as text. */
static size_t header_size(const hybem_image_file *file)
{
    const unsigned char *bytes = file->bytes;
    for (size_t k = 8; k + 2 < file->size; k++)
        if (bytes[k] == '\n' && bytes[k + 1 + (bytes[k + 1] == '\r')] == '\n')
            return k + 2;
    return file->size;
}

static hybem_status read_all(header *h, hybem_error *err)
{
    HYBEM_TRY(hybem_text_init(&h->scan.text, h->file->bytes, header_size(h->file), err));
    read_header(h);
    HYBEM_TRY(h->scan.status);
    const char *missing = !h->file->image.sample.bytes ? "type"
                          : !h->sizes[0]               ? "sizes"
                          : !h->encoding               ? "encoding"
                                                       : NULL;
    if (missing)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the header lacks \"%s\"; add it, or else " HYBEM_CUT_SHORT, missing);
    HYBEM_TRY(read_frame(h, err));
    return (h->encoding == TEXT ? read_text : read_binary)(h, err);
}

hybem_status hybem_nrrd_read(hybem_image_file *file, hybem_error *err)
{
    header h = {.scan.err = err, .file = file, .origin = {NAN, NAN, NAN}};
    for (int a = 0; a < MOST_AXES; a++)
        h.spacings[a] = h.mins[a] = h.maxs[a] = h.directions[a][0] = NAN;
    const hybem_status status = read_all(&h, err);
    hybem_text_free(&h.scan.text);
    return status;
}
