/* A table with a sphere in each row: x y z r, x y z, or the columns that a header names. Titles and
 * the number of rows may come first, as in the chemists' XYZ, whose rows begin with an element. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/fail.h"
#include "formats/spheres/readers.h"
#include "formats/spheres/rows.h"

enum { RADIUS = 3, ABSENT = -1, MOST_TITLES = 20, SURE_ROWS = 5 };

typedef struct {
    int columns[4]; /* of x, y, z and the radius */
    int width;
    bool named, diameters;
    double rows; /* as announced, or 0 */
} layout;

/* Without a unit, as in "x (nm)" or "radius_um". */
static hybem_field bare_name(hybem_field field)
{
    int length = 0;
    while (length < field.length && isalpha((unsigned char)field.start[length]))
        length++;
    return (hybem_field){field.start, length};
}

/* Takes the row as the header if it names x, y and z. */
static void try_header(layout *table, const hybem_row *row)
{
    static const char *const axes[3] = {"x", "y", "z"};
    static const char *const radii[] = {"r", "rad", "radius", "radii", NULL};
    static const char *const diameters[] = {"d", "diam", "diameter", NULL};
    layout found = {{ABSENT, ABSENT, ABSENT, ABSENT}, .named = true, .rows = table->rows};
    for (int k = 0; k < row->count; k++) {
        const hybem_field field = row->fields[k], name = bare_name(field);
        if (found.width > 0 && field.length > 0 && strchr("([", *field.start))
            continue; /* the unit of the name before */
        for (int c = 0; c < 3; c++)
            if (found.columns[c] == ABSENT && hybem_field_is(name, axes[c]))
                found.columns[c] = found.width;
        const bool diameter = hybem_field_is_any(name, diameters);
        if (found.columns[RADIUS] == ABSENT && (diameter || hybem_field_is_any(name, radii))) {
            found.columns[RADIUS] = found.width;
            found.diameters = diameter;
        }
        found.width++;
    }
    if (found.columns[0] != ABSENT && found.columns[1] != ABSENT && found.columns[2] != ABSENT)
        *table = found;
}

/* As in a title such as "Beads: x y z r". */
static bool names_just(const layout *table, int count)
{
    for (int k = 0; k < 4; k++)
        if (table->columns[k] != (k < count ? table->columns[0] + k : ABSENT))
            return false;
    return count <= 4;
}

/* Settles the columns by the first row of numbers. False if they cannot be told. */
static bool fit(layout *table, const hybem_row *row)
{
    if (table->named && !names_just(table, row->count))
        return true;
    const int labels = table->rows > 0 && isalpha((unsigned char)*row->fields[0].start);
    const int numbers = row->count - labels;
    *table = (layout){{labels, labels + 1, labels + 2, numbers == 4 ? labels + 3 : ABSENT},
                      row->count,
                      .named = table->named,
                      .rows = table->rows};
    return numbers == 3 || numbers == 4;
}

/* A damaged first row must not pass for a title, unless the number of rows would show that. */
static bool is_data(const layout *table, const hybem_row *row)
{
    if (row->comment)
        return false;
    if (table->named)
        return row->numbers >= 2;
    return table->rows > 0 ? row->numbers >= 3 && row->numbers + 1 >= row->count
                           : row->numbers >= 2 && row->numbers + 2 >= row->count;
}

/* Passes the first row of numbers, and gives it. */
static bool find_layout(hybem_text *text, layout *table, hybem_row *row)
{
    *table = (layout){0};
    for (int titles = 0; titles <= MOST_TITLES && hybem_row_next(text, row);) {
        if (is_data(table, row))
            return fit(table, row);
        const bool count = !row->comment && row->count == 1 && row->numbers == 1;
        if (!row->comment && row->numbers == row->count && !(count && table->rows == 0))
            return false;
        if (count && hybem_field_number(text, row->fields[0], "", &table->rows, NULL) != HYBEM_OK)
            table->rows = 0;
        if (!row->comment || !table->named)
            try_header(table, row);
        titles += !row->comment;
    }
    return false;
}

static bool next_data(hybem_text *text, hybem_row *row)
{
    while (hybem_row_next(text, row))
        if (!row->comment)
            return true;
    return false;
}

static bool begins_with_rows(hybem_text *text, int rows)
{
    layout table;
    hybem_row row;
    const size_t start = (size_t)min2((double)(text->size - text->padding), HYBEM_WORD_SIZE);
    if ((!text->wide && memchr(text->bytes, 0, start)) || !find_layout(text, &table, &row))
        return false;
    /* Three numbers and nothing more are the start of some other file. */
    if (!table.named && table.width == 3 && !*text->at)
        return false;
    for (int k = 1; k < rows && next_data(text, &row); k++)
        if (row.count != table.width || row.numbers < 3)
            return false;
    return true;
}

bool hybem_table_detect(hybem_text *text)
{
    hybem_text first = *text;
    return !hybem_text_sees(&first, "# nurbs") && begins_with_rows(text, SURE_ROWS);
}

bool hybem_damaged_table_detect(hybem_text *text)
{
    return begins_with_rows(text, 1);
}

static hybem_status read_row(hybem_beads *beads, const hybem_text *text, const layout *table,
                             const hybem_row *row, hybem_error *err)
{
    static const char *const names[4] = {"x", "y", "z", "the radius"};
    if (row->count != table->width)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: the row has %d field%s, but the table has %d columns; %s",
                          text->line, row->count, row->count == 1 ? "" : "s", table->width,
                          *text->at || row->count > table->width
                              ? "make them alike, and begin a comment with #"
                              : HYBEM_CUT_SHORT);
    double numbers[4] = {[RADIUS] = beads->options->atom_radius};
    for (int k = 0; k < 4 && table->columns[k] != ABSENT; k++)
        HYBEM_TRY(
            hybem_field_number(text, row->fields[table->columns[k]], names[k], &numbers[k], err));
    const hybem_sphere sphere = {v3_load(numbers), numbers[RADIUS] / (table->diameters ? 2 : 1)};
    return hybem_beads_add(beads, sphere, text->line, err);
}

/* For a preview: the mean distance from a few points to their nearest neighbours. */
static void guess_radius(hybem_beads *beads)
{
    enum { SAMPLES = 16 };
    double sum = 0;
    int count = 0;
    for (int k = 0; k < beads->count; k += 1 + beads->count / SAMPLES, count++) {
        double nearest = INFINITY;
        for (int other = 0; other < beads->count; other++) {
            const double distance = v3_distance(beads->items[k].center, beads->items[other].center);
            nearest = distance > 0 ? min2(nearest, distance) : nearest;
        }
        sum += isfinite(nearest) ? nearest : 1;
    }
    for (int k = 0; k < beads->count; k++)
        beads->items[k].radius = sum / count;
}

static hybem_status read_table(hybem_beads *beads, hybem_text *text, hybem_error *err)
{
    layout table;
    hybem_row row;
    if (!find_layout(text, &table, &row))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT, "the file has no rows of x y z; give some");
    const bool has_radii = table.columns[RADIUS] != ABSENT;
    if (!has_radii && beads->options->atom_radius == 0)
        snprintf(beads->file.needs, sizeof beads->file.needs, "atom_radius");
    HYBEM_TRY(hybem_beads_name(beads, has_radii ? "xyzr" : "xyz", err));
    do
        HYBEM_TRY(read_row(beads, text, &table, &row, err));
    while (next_data(text, &row));
    if (table.rows > 0 && table.rows != beads->count)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: the table ends after %d rows, but announces %.15g; %s",
                          text->line, beads->count, table.rows,
                          table.rows > beads->count ? HYBEM_CUT_SHORT : "correct that number");
    if (beads->file.needs[0])
        guess_radius(beads);
    return hybem_beads_note(beads, table.width - 3 - has_radii, "column",
                            has_radii ? " beside x, y, z and the radius" : " beside x, y and z",
                            err);
}

hybem_status hybem_table_read(hybem_text *text, const hybem_read_options *options,
                              hybem_surface **out, hybem_error *err)
{
    hybem_beads beads = {.options = options};
    return hybem_beads_end(&beads, read_table(&beads, text, err), out, err);
}
