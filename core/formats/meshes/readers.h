/* The mesh formats. A reader starts from the top of the text that its detector accepted. */
#ifndef HYBEM_FORMATS_MESHES_READERS_H
#define HYBEM_FORMATS_MESHES_READERS_H

#include "formats/meshes/cells.h"

bool hybem_msh_detect(hybem_text *text);
void hybem_msh_read(hybem_cells *cells);

bool hybem_ucd_detect(hybem_text *text);
void hybem_ucd_read(hybem_cells *cells);

/* Binary STL has no mark: the first goes by its length, the second takes a damaged one too. */
bool hybem_binary_stl_detect(hybem_text *text);
bool hybem_damaged_stl_detect(hybem_text *text);
void hybem_binary_stl_read(hybem_cells *cells);
bool hybem_stl_detect(hybem_text *text);
void hybem_stl_read(hybem_cells *cells);

bool hybem_obj_detect(hybem_text *text);
void hybem_obj_read(hybem_cells *cells);

bool hybem_ply_detect(hybem_text *text);
void hybem_ply_read(hybem_cells *cells);

bool hybem_vtk_detect(hybem_text *text);
void hybem_vtk_read(hybem_cells *cells);
bool hybem_vtk_xml_detect(hybem_text *text);
void hybem_vtk_xml_read(hybem_cells *cells);

bool hybem_off_detect(hybem_text *text);
void hybem_off_read(hybem_cells *cells);

bool hybem_medit_detect(hybem_text *text);
void hybem_medit_read(hybem_cells *cells);

bool hybem_abaqus_detect(hybem_text *text);
void hybem_abaqus_read(hybem_cells *cells);

bool hybem_nastran_detect(hybem_text *text);
void hybem_nastran_read(hybem_cells *cells);

bool hybem_msms_detect(hybem_text *text);
void hybem_msms_read(hybem_cells *cells);

#endif
