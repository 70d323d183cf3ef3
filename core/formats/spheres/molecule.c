#include "formats/spheres/molecule.h"

#include <ctype.h>

#include "base/fail.h"

static const double angstrom = 1e-10;

/* Its names in the archive, and in the common force fields. */
static bool is_water(const hybem_atom *atom)
{
    static const char *const names[] = {"HOH", "DOD", "WAT", "H2O",  "D2O",  "SOL",  "SPC",
                                        "T3P", "T4P", "TIP", "TIP3", "TIP4", "TIP5", NULL};
    return hybem_field_is_any(atom->residue_name, names);
}

/* Without an element, a name such as HG1 or 2HB tells. An ion such as HG is named as its residue.
 */
static bool is_hydrogen(const hybem_atom *atom)
{
    if (atom->element.length > 0)
        return hybem_field_is(atom->element, "H") || hybem_field_is(atom->element, "D");
    int first = 0;
    while (first < atom->name.length && isdigit((unsigned char)atom->name.start[first]))
        first++;
    return first < atom->name.length && toupper((unsigned char)atom->name.start[first]) == 'H' &&
           !hybem_fields_equal(atom->name, atom->residue_name);
}

/* Each residue takes the first letter that it has, which need not be A. */
static bool is_later_alternative(hybem_molecule *molecule, const hybem_atom *atom)
{
    const hybem_atom *first = &molecule->splitter;
    if (atom->alternative.length == 0)
        return false;
    if (first->alternative.length == 0 || !hybem_fields_equal(first->chain, atom->chain) ||
        !hybem_fields_equal(first->residue_number, atom->residue_number) ||
        !hybem_fields_equal(first->insertion, atom->insertion))
        molecule->splitter = *atom;
    return !hybem_fields_equal(first->alternative, atom->alternative);
}

/* Counts it under the first reason that applies. */
static bool is_left_out(hybem_molecule *molecule, const hybem_atom *atom)
{
    if (atom->in_later_model)
        molecule->later++;
    else if (is_water(atom))
        molecule->water++;
    else if (!molecule->own_radii && is_hydrogen(atom))
        molecule->hydrogens++;
    else if (is_later_alternative(molecule, atom))
        molecule->alternatives++;
    else
        return false;
    return true;
}

hybem_status hybem_molecule_add(hybem_molecule *molecule, const hybem_atom *atom, int line,
                                hybem_error *err)
{
    if (is_left_out(molecule, atom))
        return HYBEM_OK;
    hybem_sphere sphere = atom->sphere;
    const double given = molecule->beads.options->atom_radius;
    if (!molecule->own_radii)
        sphere.radius = given > 0 ? given : HYBEM_DEFAULT_ATOM_RADIUS;
    return hybem_beads_add(&molecule->beads, sphere, line, err);
}

static hybem_status list_left_out(hybem_molecule *molecule, hybem_error *err)
{
    hybem_beads *beads = &molecule->beads;
    if (beads->count == 0)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the file has no atoms but water and hydrogens, which are left out; to "
                          "keep them, give a table of x y z r");
    HYBEM_TRY(hybem_beads_note(beads, molecule->later, "atom", " of models after the first", err));
    HYBEM_TRY(hybem_beads_note(beads, molecule->water, "atom", " of water", err));
    HYBEM_TRY(hybem_beads_note(beads, molecule->hydrogens, "hydrogen atom", "", err));
    return hybem_beads_note(beads, molecule->alternatives, "alternative place",
                            " after an atom's first", err);
}

hybem_status hybem_molecule_end(hybem_molecule *molecule, hybem_status status, hybem_surface **out,
                                hybem_error *err)
{
    molecule->beads.file.unit = angstrom;
    return hybem_beads_end(&molecule->beads,
                           status == HYBEM_OK ? list_left_out(molecule, err) : status, out, err);
}
