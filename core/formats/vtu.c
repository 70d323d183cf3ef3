#include <errno.h>
#include <string.h>

#include "base/fail.h"
#include "formats/picture.h"

/* Each array is its length in bytes, then its data; `offset` counts from the "_" before them. */
static void declare(FILE *file, const char *type, const char *name, int components, size_t bytes,
                    size_t *offset)
{
    fprintf(file, "<DataArray type=\"%s\" Name=\"%s\" ", type, name);
    if (components > 1)
        fprintf(file, "NumberOfComponents=\"%d\" ", components);
    fprintf(file, "format=\"appended\" offset=\"%zu\"/>\n", *offset);
    *offset += sizeof(uint64_t) + bytes;
}

static void write_layout(const hybem_picture *picture, FILE *file)
{
    const size_t points = picture->point_count, cells = picture->cell_count;
    size_t offset = 0;
    fprintf(file,
            "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
            "byte_order=\"%s\" header_type=\"UInt64\">\n<UnstructuredGrid>\n"
            "<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n<Points>\n",
            __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian", points, cells);
    declare(file, "Float64", "points", 3, 24 * points, &offset);
    const bool has_normals = picture->cells_per_element > 0;
    fprintf(file, "</Points>\n<PointData%s>\n", has_normals ? " Normals=\"normal\"" : "");
    for (int f = 0; f < picture->field_count; f++) {
        const hybem_picture_field *field = &picture->fields[f];
        declare(file, "Float64", field->name, field->components, 8 * points * field->components,
                &offset);
    }
    fputs("</PointData>\n<Cells>\n", file);
    declare(file, "Int32", "connectivity", 1, 4 * cells * picture->corners, &offset);
    declare(file, "Int32", "offsets", 1, 4 * cells, &offset);
    declare(file, "UInt8", "types", 1, cells, &offset);
    fputs("</Cells>\n", file);
    if (picture->cells_per_element > 0) {
        fputs("<CellData>\n", file);
        declare(file, "Int32", "element", 1, 4 * cells, &offset);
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
    write_columns(picture, 0, 3, file);
    for (int f = 0, first = 3; f < picture->field_count; first += picture->fields[f++].components)
        write_columns(picture, first, picture->fields[f].components, file);
    write_length(file, 4 * cells * picture->corners);
    fwrite(picture->cells, 4, cells * picture->corners, file);
    write_series(cells, picture->corners, picture->corners, 1, file);
    write_length(file, cells);
    for (size_t k = 0; k < cells; k++)
        putc_unlocked(cell_types[picture->corners], file);
    if (picture->cells_per_element > 0)
        write_series(cells, 0, 1, picture->cells_per_element, file);
    fputs("\n</AppendedData>\n</VTKFile>\n", file);
    if (fflush(file) != 0 || ferror(file))
        return HYBEM_FAIL(err, HYBEM_ERR_IO, "the VTU file could not be written: %s",
                          strerror(errno));
    return HYBEM_OK;
}
