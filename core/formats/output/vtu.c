#include <errno.h>
#include <string.h>

#include "base/fail.h"
#include "formats/output/picture.h"

/* Each array is its length in bytes, then its data; offsets count from the "_" before them. They
 * are declared from the last to the first: meshio renumbers offsets upward as it goes through the
 * declarations, and in ascending order it may take a new number for an old one and swap two arrays.
 */
static void declare(FILE *file, const char *type, const char *name, int components, size_t bytes,
                    size_t *end)
{
    *end -= sizeof(uint64_t) + bytes;
    fprintf(file, "<DataArray type=\"%s\" Name=\"%s\" ", type, name);
    if (components > 1)
        fprintf(file, "NumberOfComponents=\"%d\" ", components);
    fprintf(file, "format=\"appended\" offset=\"%zu\"/>\n", *end);
}

static void write_layout(const hybem_picture *picture, FILE *file)
{
    const size_t points = picture->point_count, cells = picture->cell_count;
    const bool surface = picture->parts > 0;
    size_t end = 8 * (size_t)(4 + surface + picture->field_count) + 8 * points * picture->width +
                 cells * (4 * picture->corners + 5 + 4 * surface);
    fprintf(file,
            "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
            "byte_order=\"%s\" header_type=\"UInt64\">\n<UnstructuredGrid>\n"
            "<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n<Points>\n",
            __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian", points, cells);
    declare(file, "Float64", "points", 3, 24 * points, &end);
    fprintf(file, "</Points>\n<PointData%s>\n", surface ? " Normals=\"normal\"" : "");
    for (int f = 0; f < picture->field_count; f++) {
        const hybem_picture_field *field = &picture->fields[f];
        declare(file, "Float64", field->name, field->components, 8 * points * field->components,
                &end);
    }
    fputs("</PointData>\n<Cells>\n", file);
    declare(file, "Int32", "connectivity", 1, 4 * cells * picture->corners, &end);
    declare(file, "Int32", "offsets", 1, 4 * cells, &end);
    declare(file, "UInt8", "types", 1, cells, &end);
    fputs("</Cells>\n", file);
    if (surface) {
        fputs("<CellData>\n", file);
        declare(file, "Int32", "element", 1, 4 * cells, &end);
        fputs("</CellData>\n", file);
    }
    fputs("</Piece>\n</UnstructuredGrid>\n", file);
}

static void write_length(FILE *file, uint64_t bytes)
{
    fwrite(&bytes, sizeof bytes, 1, file);
}

static void write_columns(const hybem_picture *picture, int first, int count, FILE *file)
{
    write_length(file, 8 * picture->point_count * count);
    for (size_t k = 0; k < picture->point_count; k++)
        fwrite_unlocked(picture->values + k * picture->width + first, 8, (size_t)count, file);
}

/* (start + step k) / divisor for each cell k. */
static void write_series(size_t count, int start, int step, int divisor, FILE *file)
{
    write_length(file, 4 * count);
    for (size_t k = 0; k < count; k++) {
        const int32_t value = (int32_t)((start + step * k) / divisor);
        fwrite_unlocked(&value, sizeof value, 1, file);
    }
}

hybem_status hybem_picture_write_vtu(const hybem_picture *picture, FILE *file, hybem_error *err)
{
    static const int cell_types[] = {[1] = 1, [2] = 3, [4] = 9, [8] = 12};
    const size_t cells = picture->cell_count;
    write_layout(picture, file);
    fputs("<AppendedData encoding=\"raw\">\n_", file);
    if (picture->parts > 0)
        write_series(cells, 0, 1, picture->parts * picture->parts, file);
    write_length(file, cells);
    for (size_t k = 0; k < cells; k++)
        putc_unlocked(cell_types[picture->corners], file);
    write_series(cells, picture->corners, picture->corners, 1, file);
    write_length(file, 4 * cells * picture->corners);
    fwrite(picture->cells, 4, cells * picture->corners, file);
    for (int f = picture->field_count - 1, first = picture->width; f >= 0; f--) {
        first -= picture->fields[f].components;
        write_columns(picture, first, picture->fields[f].components, file);
    }
    write_columns(picture, 0, 3, file);
    fputs("\n</AppendedData>\n</VTKFile>\n", file);
    if (fflush(file) != 0 || ferror(file))
        return HYBEM_FAIL(err, HYBEM_ERR_IO, "the VTU file could not be written: %s",
                          strerror(errno));
    return HYBEM_OK;
}
