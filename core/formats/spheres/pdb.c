/* PDB has its fields in fixed columns. PQR has the same records, with a charge and a radius after
 * the coordinates, and may part its fields by blanks instead. */
#include <ctype.h>
#include <string.h>

#include "base/fail.h"
#include "formats/spheres/molecule.h"
#include "formats/spheres/readers.h"

enum { X_COLUMN = 31, COORDINATE_WIDTH = 8, LAST_Z_COLUMN = 54, MOST_WORDS = 16, PQR_NUMBERS = 5 };

static const char *const AXES[3] = {"x", "y", "z"};

static hybem_field line_at(const hybem_text *text)
{
    return hybem_field_trimmed(text->at, strchrnul(text->at, '\n'));
}

/* Columns count from 1, as in the format's description. */
static hybem_field columns(hybem_field line, int first, int last)
{
    return hybem_field_trimmed(line.start + min_int(first - 1, line.length),
                               line.start + min_int(last, line.length));
}

static bool has_point_at(hybem_field line, int column)
{
    return column <= line.length && line.start[column - 1] == '.';
}

static bool has_coordinate_columns(hybem_field line)
{
    return line.length >= LAST_Z_COLUMN && has_point_at(line, 35) && has_point_at(line, 43) &&
           has_point_at(line, 51);
}

/* A serial number of six digits follows the name at once. */
static bool sees_atom(hybem_text *text)
{
    return hybem_text_sees(text, "HETATM") ||
           (hybem_text_sees(text, "ATOM") &&
            (hybem_text_ends_word(text, text->at[4]) || isdigit((unsigned char)text->at[4])));
}

bool hybem_pdb_detect(hybem_text *text)
{
    if (hybem_text_sees(text, "HEADER ") || hybem_text_sees(text, "REMARK ") ||
        hybem_text_sees(text, "CRYST1"))
        return true;
    for (; hybem_text_next(text) && !hybem_text_sees_number(text); hybem_text_skip_line(text))
        if (sees_atom(text) && isdigit((unsigned char)*columns(line_at(text), 7, 30).start))
            return true;
    return false;
}

static bool is_decimal(hybem_field word)
{
    return memchr(word.start, '.', (size_t)word.length) && strchr("0123456789+-.", *word.start);
}

/* A minus sign after a digit begins a word too, since wide numbers touch. */
static int split(hybem_field line, hybem_field words[MOST_WORDS])
{
    int count = 0;
    for (const char *at = line.start, *end = at + line.length; at < end && count < MOST_WORDS;) {
        const char *start = at++;
        while (at < end && (unsigned char)*at > ' ' &&
               !(*at == '-' && isdigit((unsigned char)at[-1])))
            at++;
        words[count] = hybem_field_trimmed(start, at);
        count += words[count].length > 0;
    }
    return count;
}

/* x, y, z, charge and radius, which an element may follow. False if the line does not end so. */
static bool find_pqr_fields(hybem_field line, hybem_field numbers[PQR_NUMBERS], hybem_atom *atom)
{
    hybem_field words[MOST_WORDS];
    if (has_coordinate_columns(line)) {
        for (int c = 0; c < 3; c++)
            numbers[c] = columns(line, X_COLUMN + c * COORDINATE_WIDTH,
                                 X_COLUMN + (c + 1) * COORDINATE_WIDTH - 1);
        if (split(columns(line, LAST_Z_COLUMN + 1, line.length), words) >= 2 &&
            !isdigit((unsigned char)line.start[LAST_Z_COLUMN])) {
            memcpy(numbers + 3, words, 2 * sizeof *words);
            return is_decimal(words[0]) && is_decimal(words[1]);
        }
    }
    int count = split(line, words);
    count -= count > 0 && isalpha((unsigned char)*words[count - 1].start);
    const int first = count - PQR_NUMBERS;
    if (first < 4)
        return false;
    memcpy(numbers, words + first, PQR_NUMBERS * sizeof *words);
    *atom = (hybem_atom){.residue_name = words[words[0].length > 6 ? 2 : 3]};
    for (int k = 0; k < PQR_NUMBERS; k++)
        if (!is_decimal(numbers[k]))
            return false;
    return true;
}

/* PDB's occupancy and temperature factor have their own columns, and an occupancy is mostly 1.00.
 */
static bool is_pqr(hybem_field line)
{
    hybem_field numbers[PQR_NUMBERS];
    hybem_atom atom;
    return !(has_point_at(line, 58) && has_point_at(line, 64)) &&
           find_pqr_fields(line, numbers, &atom) && !hybem_field_is(numbers[3], "1.00");
}

static hybem_status read_pqr_atom(const hybem_text *text, hybem_field line, hybem_atom *atom,
                                  hybem_error *err)
{
    hybem_field numbers[PQR_NUMBERS];
    if (!find_pqr_fields(line, numbers, atom))
        return HYBEM_FAIL(
            err, HYBEM_ERR_FORMAT,
            "line %d: the atom does not end in x, y, z, charge and radius; give these "
            "five numbers, each with a decimal point",
            text->line);
    for (int c = 0; c < 3; c++)
        HYBEM_TRY(hybem_field_number(text, numbers[c], AXES[c], &atom->sphere.center.at[c], err));
    return hybem_field_number(text, numbers[4], "the radius", &atom->sphere.radius, err);
}

static hybem_status read_pdb_atom(const hybem_text *text, hybem_field line, hybem_atom *atom,
                                  hybem_error *err)
{
    for (int c = 0; c < 3; c++) {
        const int first = X_COLUMN + c * COORDINATE_WIDTH;
        const hybem_field field = columns(line, first, first + COORDINATE_WIDTH - 1);
        /* A line that has slipped has a number that does not end in its field's last column. */
        if (field.start + field.length != line.start + first + COORDINATE_WIDTH - 1 ||
            hybem_field_number(text, field, AXES[c], &atom->sphere.center.at[c], NULL) != HYBEM_OK)
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                              "line %d: columns %d to %d do not hold the atom's %s; PDB's columns "
                              "are fixed, so export the file again, or use mmCIF",
                              text->line, first, first + COORDINATE_WIDTH - 1, AXES[c]);
    }
    const hybem_field element = columns(line, 77, 78);
    if (element.length > 0 && isalpha((unsigned char)element.start[0]) &&
        isalpha((unsigned char)element.start[element.length - 1]))
        atom->element = element;
    return HYBEM_OK;
}

typedef struct {
    hybem_molecule molecule;
    int atoms, last_length;
    bool model_ended;
    bool promises_end; /* it has a model, or the sequence of a file from the archive */
    bool ended;        /* an end mark of any kind has followed the last atom */
} structure;

static hybem_status read_atom(structure *self, const hybem_text *text, hybem_error *err)
{
    const hybem_field line = line_at(text);
    if (self->atoms++ == 0) {
        self->molecule.own_radii = is_pqr(line);
        HYBEM_TRY(
            hybem_beads_name(&self->molecule.beads, self->molecule.own_radii ? "pqr" : "pdb", err));
    }
    if (!*strchrnul(text->at, '\n') && line.length < min_int(self->last_length, LAST_Z_COLUMN))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: the file ends within an atom; " HYBEM_CUT_SHORT, text->line);
    self->last_length = line.length;
    self->ended = false;
    hybem_atom atom = {.name = columns(line, 13, 16),
                       .alternative = columns(line, 17, 17),
                       .residue_name = columns(line, 18, 21),
                       .chain = columns(line, 22, 22),
                       .residue_number = columns(line, 23, 26),
                       .insertion = columns(line, 27, 27)};
    HYBEM_TRY((self->molecule.own_radii ? read_pqr_atom : read_pdb_atom)(text, line, &atom, err));
    atom.in_later_model = self->model_ended;
    return hybem_molecule_add(&self->molecule, &atom, text->line, err);
}

static hybem_status read_records(structure *self, hybem_text *text, hybem_error *err)
{
    text->decimals = NULL;
    for (; hybem_text_next(text); hybem_text_skip_line(text)) {
        if (sees_atom(text)) {
            HYBEM_TRY(read_atom(self, text, err));
            continue;
        }
        if (self->atoms > 0 && !isprint((unsigned char)*text->at))
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                              "line %d: it begins with no record's name, so the file is damaged; "
                              "export it again",
                              text->line);
        /* ENDMDL ends a model, and some programs part their frames by END. */
        const bool model = hybem_text_takes(text, "MODEL");
        const bool end =
            !model && (hybem_text_takes(text, "END") || hybem_text_takes(text, "ENDMDL"));
        self->model_ended |= (model || end) && self->atoms > 0;
        self->promises_end |= model || (!end && hybem_text_sees(text, "SEQRES"));
        self->ended |= model || end || hybem_text_sees(text, "TER") ||
                       hybem_text_sees(text, "CONECT") || hybem_text_sees(text, "MASTER");
    }
    if (self->atoms == 0)
        return HYBEM_FAIL(
            err, HYBEM_ERR_FORMAT,
            "line %d: the file ends before any ATOM or HETATM record; " HYBEM_CUT_SHORT,
            text->line);
    if (self->promises_end && !self->ended)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: the file ends among its atoms, without END; " HYBEM_CUT_SHORT,
                          text->line);
    return HYBEM_OK;
}

hybem_status hybem_pdb_read(hybem_text *text, const hybem_read_options *options,
                            hybem_surface **out, hybem_error *err)
{
    structure self = {.molecule.beads.options = options};
    return hybem_molecule_end(&self.molecule, read_records(&self, text, err), out, err);
}
