/* "HYBEMPIC", the length of a JSON header, the header, then arrays of floats; all little-endian. */
#include <errno.h>
#include <string.h>

#include "base/fail.h"
#include "formats/output/picture.h"
#include "hybem/number.h"

enum { MOST_ARRAYS = 16, HEADER_SIZE = 4096 };

/* Entry k is at values + k stride, and is stored as (entry - origin) / scale. */
typedef struct {
    const char *name;
    int components, stride;
    size_t count;
    const double *values;
    vec3 origin;
    double scale;
} array;

/* The middle of the points' box, and half its longest side. */
static void fit_box(array *points)
{
    points->scale = 0;
    for (int c = 0; c < 3; c++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t k = 0; k < points->count; k++) {
            low = min2(low, points->values[k * points->stride + c]);
            high = max2(high, points->values[k * points->stride + c]);
        }
        points->origin.at[c] = (low + high) / 2;
        points->scale = max2(points->scale, (high - low) / 2);
    }
    if (!(points->scale > 0))
        points->scale = 1;
}

/* A power of 2^32, which keeps any units within a float's range and is 1 for most. */
static void fit_range(array *field)
{
    double largest = 0;
    for (size_t k = 0; k < field->count; k++)
        for (int c = 0; c < field->components; c++) {
            const double value = field->values[k * field->stride + c];
            if (isfinite(value))
                largest = max2(largest, fabs(value));
        }
    const int exponent = largest > 0 ? ilogb(largest) : 0;
    field->scale = ldexp(1, exponent - exponent % 32);
}

static int list_arrays(const hybem_picture *picture, array *arrays)
{
    arrays[0] = (array){.name = "position",
                        .components = 3,
                        .stride = picture->width,
                        .count = picture->point_count,
                        .values = picture->values};
    int count = 1, column = 3;
    for (int f = 0; f < picture->field_count; f++, count++) {
        arrays[count] = arrays[0];
        arrays[count].name = picture->fields[f].name;
        arrays[count].components = picture->fields[f].components;
        arrays[count].values += column;
        fit_range(&arrays[count]);
        column += picture->fields[f].components;
    }
    fit_box(arrays);
    if (picture->nodes)
        arrays[count++] = (array){
            "nodes", 3, 3, picture->node_count, picture->nodes, arrays->origin, arrays->scale};
    return count;
}

static void print_vector(const char *before, const double x[3], FILE *text)
{
    fprintf(text, "%s[%s,%s,%s]", before, hybem_numeral_of(x[0]).text, hybem_numeral_of(x[1]).text,
            hybem_numeral_of(x[2]).text);
}

static void print_preview(const hybem_preview_facts *preview, FILE *text)
{
    const hybem_extent *extent = &preview->extent;
    fprintf(text, "\"level\":%d,", preview->level);
    print_vector("\"centroid\":", extent->centroid, text);
    print_vector(",\"bounds\":[", extent->bounds[0], text);
    print_vector(",", extent->bounds[1], text);
    fputs("],", text);
    char unit[HYBEM_UNIT_NAME_SIZE];
    hybem_unit_name(extent->unit, unit);
    if (extent->unit > 0)
        fprintf(text, "\"unit\":\"%s\",", unit);
    else
        fputs("\"unit\":null,", text);
}

static void print_header(const hybem_picture *picture, const array *arrays, int count, FILE *text)
{
    print_vector("{\"origin\":", arrays->origin.at, text);
    fprintf(text, ",\"scale\":%s,\"points\":%zu,", hybem_numeral_of(arrays->scale).text,
            arrays->count);
    if (picture->parts > 0)
        fprintf(text, "\"elements\":%zu,\"parts\":%d,",
                picture->cell_count / picture->parts / picture->parts, picture->parts);
    else
        fprintf(text, "\"count\":[%d,%d,%d],", picture->grid[0], picture->grid[1],
                picture->grid[2]);
    if (picture->nodes)
        fprintf(text, "\"nodes\":%zu,", picture->node_count);
    if (picture->preview)
        print_preview(picture->preview, text);
    fputs("\"arrays\":[", text);
    size_t offset = 0;
    for (const array *a = arrays; a < arrays + count; a++) {
        fprintf(text,
                "%s{\"name\":\"%s\",\"components\":%d,\"count\":%zu,\"offset\":%zu,"
                "\"scale\":%s}",
                a > arrays ? "," : "", a->name, a->components, a->count, offset,
                hybem_numeral_of(a->scale).text);
        offset += sizeof(float) * a->count * a->components;
    }
    fputs("]}", text);
    while (ftell(text) % 4 != 0 && putc(' ', text) != EOF)
        continue;
}

static void write_word(uint32_t word, FILE *file)
{
    for (int shift = 0; shift < 32; shift += 8)
        putc_unlocked((int)(word >> shift & 0xff), file);
}

static void write_array(const array *a, FILE *file)
{
    for (size_t k = 0; k < a->count; k++)
        for (int c = 0; c < a->components; c++) {
            const float value =
                (float)((a->values[k * a->stride + c] - a->origin.at[c]) / a->scale);
            uint32_t word = 0;
            memcpy(&word, &value, sizeof word);
            write_word(word, file);
        }
}

hybem_status hybem_picture_write_binary(const hybem_picture *picture, FILE *file, hybem_error *err)
{
    array arrays[MOST_ARRAYS];
    if (picture->field_count + 2 > MOST_ARRAYS)
        return HYBEM_FAIL(err, HYBEM_ERR_INTERNAL, "a picture has too many fields");
    const int count = list_arrays(picture, arrays);
    char header[HEADER_SIZE];
    FILE *text = fmemopen(header, sizeof header, "w");
    if (!text)
        return HYBEM_NO_MEMORY(err);
    print_header(picture, arrays, count, text);
    const uint32_t length = (uint32_t)ftell(text);
    fclose(text);
    fputs("HYBEMPIC", file);
    write_word(length, file);
    fwrite(header, 1, length, file);
    for (int k = 0; k < count; k++)
        write_array(&arrays[k], file);
    if (fflush(file) != 0 || ferror(file))
        return HYBEM_FAIL(err, HYBEM_ERR_IO, "the picture could not be written: %s",
                          strerror(errno));
    return HYBEM_OK;
}
