/* ZENO's body file: a command on each line. */
#include <ctype.h>

#include "base/fail.h"
#include "formats/spheres/beads.h"
#include "formats/spheres/readers.h"

static const char *const OTHER_SHAPES[] = {"CUBE", "CUBOID", "VOXELS", "TRAJECTORY", NULL};

static bool takes_any(hybem_text *text, const char *const *words)
{
    while (*words && !hybem_text_takes(text, *words))
        words++;
    return *words != NULL;
}

/* A name, a number and perhaps a unit, which is too little for a shape. Such lines are for ZENO's
 * random walks and for its results. */
static bool sees_setting(hybem_text text)
{
    char word[HYBEM_WORD_SIZE];
    if (hybem_text_takes(&text, "SOLVENT"))
        return true;
    if (hybem_text_takes(&text, "SPHERE") || takes_any(&text, OTHER_SHAPES))
        return false;
    hybem_text_word(&text, word);
    if (!isalpha((unsigned char)*word) || hybem_text_line_done(&text) ||
        !hybem_text_sees_number(&text))
        return false;
    for (int k = 0; k < 2 && !hybem_text_line_done(&text); k++)
        hybem_text_word(&text, word);
    return hybem_text_line_done(&text);
}

/* A title that begins with a shape's name does not go on with a number or a file's name. */
bool hybem_bod_detect(hybem_text *text)
{
    hybem_text_rewind(text, '#');
    while (hybem_text_next(text) && sees_setting(*text))
        hybem_text_skip_line(text);
    if (hybem_text_takes(text, "VOXELS") || hybem_text_takes(text, "TRAJECTORY"))
        return !hybem_text_line_done(text);
    return (hybem_text_takes(text, "SPHERE") || takes_any(text, OTHER_SHAPES)) &&
           !hybem_text_line_done(text) && hybem_text_sees_number(text);
}

static hybem_status read_number(hybem_text *text, const char *what, double *value, hybem_error *err)
{
    if (hybem_text_line_done(text) && *text->at)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT, "line %d: %s is missing; give a number there",
                          text->line, what);
    return hybem_text_real(text, what, value, err);
}

static hybem_status read_sphere(hybem_beads *beads, hybem_text *text, hybem_error *err)
{
    static const char *const names[4] = {"x", "y", "z", "the radius"};
    double numbers[4];
    for (int k = 0; k < 4; k++)
        HYBEM_TRY(read_number(text, names[k], &numbers[k], err));
    if (!hybem_text_line_done(text))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: more follows the sphere's radius; write SPHERE x y z r",
                          text->line);
    return hybem_beads_add(beads, (hybem_sphere){v3_load(numbers), numbers[3]}, text->line, err);
}

/* L stands for any unit. */
static hybem_status read_unit(hybem_beads *beads, hybem_text *text, hybem_error *err)
{
    static const struct {
        const char *name;
        double metres;
    } units[] = {{"m", 1}, {"cm", 1e-2}, {"nm", 1e-9}, {"A", 1e-10}, {"L", 0}};
    double length = 0;
    HYBEM_TRY(read_number(text, "the unit's length", &length, err));
    const bool usable = length >= HYBEM_MIN_LENGTH && length <= HYBEM_MAX_LENGTH;
    for (size_t k = 0; usable && !hybem_text_line_done(text) && k < sizeof units / sizeof *units;
         k++)
        if (hybem_text_takes(text, units[k].name)) {
            beads->file.unit = length * units[k].metres;
            return HYBEM_OK;
        }
    return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                      "line %d: the unit is not understood; after HUNITS, give a positive number "
                      "and one of m, cm, nm, A and L",
                      text->line);
}

static hybem_status refuse_command(hybem_text *text, hybem_error *err)
{
    char word[HYBEM_WORD_SIZE];
    hybem_text command = *text;
    hybem_text_word(text, word);
    if (takes_any(&command, OTHER_SHAPES))
        return HYBEM_FAIL(err, HYBEM_ERR_UNSUPPORTED,
                          "line %d: of ZENO's shapes only SPHERE is read, and not %s; give this "
                          "body as spheres, a mesh or a voxel image",
                          text->line, word);
    return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                      "line %d: \"%.40s\" is not a command that is read; write SPHERE x y z r",
                      text->line, word);
}

static hybem_status read_commands(hybem_beads *beads, hybem_text *text, hybem_error *err)
{
    int settings = 0;
    HYBEM_TRY(hybem_beads_name(beads, "bod", err));
    for (hybem_text_rewind(text, '#'); hybem_text_next(text); hybem_text_skip_line(text))
        if (hybem_text_takes(text, "SPHERE"))
            HYBEM_TRY(read_sphere(beads, text, err));
        else if (hybem_text_takes(text, "HUNITS"))
            HYBEM_TRY(read_unit(beads, text, err));
        else if (sees_setting(*text))
            settings++;
        else
            return refuse_command(text, err);
    return hybem_beads_note(beads, settings, "setting",
                            " of ZENO's, such as a temperature or a mass", err);
}

hybem_status hybem_bod_read(hybem_text *text, const hybem_read_options *options,
                            hybem_surface **out, hybem_error *err)
{
    hybem_beads beads = {.options = options};
    return hybem_beads_end(&beads, read_commands(&beads, text, err), out, err);
}
