/* PDBx/mmCIF: the loop _atom_site of the first data block that has one. */
#include <string.h>
#include <strings.h>

#include "base/fail.h"
#include "formats/spheres/molecule.h"
#include "formats/spheres/readers.h"

enum { X, Y, Z, ELEMENT, NAME, ALTERNATIVE, RESIDUE, CHAIN, NUMBER, INSERTION, MODEL, ITEMS };

/* Of two tags for one item, the later in the file is taken. */
static const struct {
    const char *tag;
    int item;
} TAGS[] = {{"Cartn_x", X},
            {"Cartn_y", Y},
            {"Cartn_z", Z},
            {"type_symbol", ELEMENT},
            {"label_atom_id", NAME},
            {"auth_atom_id", NAME},
            {"label_alt_id", ALTERNATIVE},
            {"label_comp_id", RESIDUE},
            {"auth_comp_id", RESIDUE},
            {"label_asym_id", CHAIN},
            {"auth_asym_id", CHAIN},
            {"label_seq_id", NUMBER},
            {"auth_seq_id", NUMBER},
            {"pdbx_PDB_ins_code", INSERTION},
            {"pdbx_PDB_model_num", MODEL}};

static const char CATEGORY[] = "_atom_site.";

bool hybem_mmcif_detect(hybem_text *text)
{
    hybem_text_rewind(text, '#');
    return hybem_text_sees(text, "data_");
}

static bool is_space(char c)
{
    return (unsigned char)c <= ' ';
}

/* It runs from a semicolon at the start of a line to the next. */
static hybem_field take_long_text(hybem_text *text)
{
    const char *start = text->at + 1;
    for (hybem_text_skip_line(text); *text->at; hybem_text_skip_line(text)) {
        text->line++;
        if (*++text->at == ';')
            return hybem_field_trimmed(start, text->at++);
    }
    return hybem_field_trimmed(start, text->at);
}

/* Passes the word at `at`. A quote ends only before a blank, and "." and "?" stand for no value. */
static hybem_field take_value(hybem_text *text)
{
    const char *start = text->at, first = *start;
    if (first == ';' && start > text->start && start[-1] == '\n')
        return take_long_text(text);
    const char *end = start + 1;
    if (first == '"' || first == '\'') {
        while (*end && *end != '\n' && !(*end == first && is_space(end[1])))
            end++;
        text->at = end + (*end == first);
        return hybem_field_trimmed(start + 1, end);
    }
    while (!is_space(*end))
        end++;
    text->at = end;
    return (hybem_field){
        start, end == start + 1 && (first == '.' || first == '?') ? 0 : (int)(end - start)};
}

static bool sees_value(hybem_text *text)
{
    if (!hybem_text_next(text) || *text->at == '_')
        return false;
    const bool may_be_keyword = strnlen(text->at, 5) == 5 && text->at[4] == '_';
    return !may_be_keyword || !(hybem_text_sees(text, "loop_") || hybem_text_sees(text, "data_") ||
                                hybem_text_sees(text, "save_"));
}

/* Stops at the category's first tag. */
static hybem_status find_atoms(hybem_text *text, bool *looped, hybem_error *err)
{
    while (hybem_text_next(text) && !hybem_text_sees(text, CATEGORY)) {
        if (hybem_text_sees(text, "_atom_site_fract"))
            return HYBEM_FAIL(err, HYBEM_ERR_UNSUPPORTED,
                              "line %d: this is a crystal's CIF, with fractional coordinates; "
                              "export one molecule of it as PDB or mmCIF",
                              text->line);
        *looped = hybem_text_sees(text, "loop_");
        take_value(text);
    }
    if (!hybem_text_next(text))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: the file ends without the atoms' loop _atom_site; it is cut "
                          "short or holds no structure, so send the whole coordinate file",
                          text->line);
    return HYBEM_OK;
}

/* The item of the tag that it passes, or ITEMS. */
static int take_tag(hybem_text *text)
{
    const hybem_field tag = take_value(text);
    const hybem_field name = {tag.start + strlen(CATEGORY), tag.length - (int)strlen(CATEGORY)};
    for (size_t k = 0; k < sizeof TAGS / sizeof *TAGS; k++)
        if (hybem_field_is(name, TAGS[k].tag))
            return TAGS[k].item;
    return ITEMS;
}

static hybem_status add_atom(hybem_molecule *molecule, const hybem_text *text,
                             const hybem_field *values, hybem_field first_model, hybem_error *err)
{
    hybem_atom atom = {
        values[NAME],        values[ELEMENT],
        values[ALTERNATIVE], values[RESIDUE],
        values[CHAIN],       values[NUMBER],
        values[INSERTION],   .in_later_model = !hybem_fields_equal(values[MODEL], first_model)};
    for (int c = 0; c < 3; c++)
        HYBEM_TRY(
            hybem_field_number(text, values[X + c], TAGS[c].tag, &atom.sphere.center.at[c], err));
    return hybem_molecule_add(molecule, &atom, text->line, err);
}

/* `items` is by column. */
static hybem_status read_loop(hybem_molecule *molecule, hybem_text *text, hybem_ints *items,
                              hybem_error *err)
{
    while (hybem_text_sees(text, CATEGORY))
        if (!hybem_ints_add(items, take_tag(text)))
            return HYBEM_NO_MEMORY(err);
    hybem_field values[ITEMS + 1] = {0}, first_model = {0};
    for (int row = 0; row == 0 || sees_value(text); row++) {
        const int line = text->line;
        for (int column = 0; column < items->count; column++) {
            if (!sees_value(text))
                return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                                  "line %d: an atom has %d of its %d values; " HYBEM_CUT_SHORT,
                                  line, column, items->count);
            values[items->items[column]] = take_value(text);
        }
        /* Rows may span lines, but one that ends within a later line has slipped. */
        if (text->line > line && !hybem_text_line_done(text))
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                              "line %d: an atom has fewer than the %d values that the loop names; "
                              "write a point for a value that is missing",
                              line, items->count);
        first_model = row == 0 ? values[MODEL] : first_model;
        HYBEM_TRY(add_atom(molecule, text, values, first_model, err));
    }
    return HYBEM_OK;
}

/* Without a loop, each tag is followed by its value. */
static hybem_status read_lone_atom(hybem_molecule *molecule, hybem_text *text, hybem_error *err)
{
    hybem_field values[ITEMS + 1] = {0};
    while (hybem_text_sees(text, CATEGORY)) {
        const int item = take_tag(text);
        if (sees_value(text))
            values[item] = take_value(text);
    }
    return add_atom(molecule, text, values, values[MODEL], err);
}

hybem_status hybem_mmcif_read(hybem_text *text, const hybem_read_options *options,
                              hybem_surface **out, hybem_error *err)
{
    hybem_molecule molecule = {.beads.options = options};
    hybem_ints items = {0};
    bool looped = false;
    hybem_text_rewind(text, '#');
    text->decimals = NULL;
    hybem_status status = hybem_beads_name(&molecule.beads, "mmcif", err);
    if (status == HYBEM_OK)
        status = find_atoms(text, &looped, err);
    if (status == HYBEM_OK)
        status =
            looped ? read_loop(&molecule, text, &items, err) : read_lone_atom(&molecule, text, err);
    free(items.items);
    return hybem_molecule_end(&molecule, status, out, err);
}
