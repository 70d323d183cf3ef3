/* Files of atoms and beads. Each is read as the union of its spheres. */
#ifndef HYBEM_FORMATS_SPHERES_READERS_H
#define HYBEM_FORMATS_SPHERES_READERS_H

#include "formats/text.h"
#include "hybem/geometry.h"

/* PDB and PQR */
bool hybem_pdb_detect(hybem_text *text);
hybem_status hybem_pdb_read(hybem_text *text, const hybem_read_options *options,
                            hybem_surface **out, hybem_error *err);

bool hybem_mmcif_detect(hybem_text *text);
hybem_status hybem_mmcif_read(hybem_text *text, const hybem_read_options *options,
                              hybem_surface **out, hybem_error *err);

bool hybem_bod_detect(hybem_text *text);
hybem_status hybem_bod_read(hybem_text *text, const hybem_read_options *options,
                            hybem_surface **out, hybem_error *err);

/* Tables of x y z, with or without r. The first looks at several rows, and the second at one. */
bool hybem_table_detect(hybem_text *text);
bool hybem_damaged_table_detect(hybem_text *text);
hybem_status hybem_table_read(hybem_text *text, const hybem_read_options *options,
                              hybem_surface **out, hybem_error *err);

#endif
