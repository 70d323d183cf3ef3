/* Which atoms of a structure make its body. */
#ifndef HYBEM_FORMATS_SPHERES_MOLECULE_H
#define HYBEM_FORMATS_SPHERES_MOLECULE_H

#include "formats/spheres/beads.h"

/* What a file does not give is empty. */
typedef struct {
    hybem_field name, element, alternative;
    hybem_field residue_name, chain, residue_number, insertion;
    bool in_later_model;
    hybem_sphere sphere;
} hybem_atom;

typedef struct {
    hybem_beads beads;
    bool own_radii;      /* as in PQR, whose hydrogens therefore stay */
    hybem_atom splitter; /* the first atom with alternative places in the latest such residue */
    int later, water, hydrogens, alternatives; /* left out */
} hybem_molecule;

/* Its fields must outlive the molecule. */
hybem_status hybem_molecule_add(hybem_molecule *molecule, const hybem_atom *atom, int line,
                                hybem_error *err);
/* As hybem_beads_end. */
hybem_status hybem_molecule_end(hybem_molecule *molecule, hybem_status status, hybem_surface **out,
                                hybem_error *err);

#endif
