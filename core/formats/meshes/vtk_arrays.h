/* The arrays of VTK's XML files, which are text, base64 or appended, and may be compressed. */
#ifndef HYBEM_FORMATS_MESHES_VTK_ARRAYS_H
#define HYBEM_FORMATS_MESHES_VTK_ARRAYS_H

#include "formats/meshes/scan.h"
#include "formats/xml.h"

/* Starts zeroed. */
typedef struct {
    hybem_scan *scan; /* is turned to one array after another, and takes every failure */
    hybem_text file;
    hybem_xml xml;
    hybem_stored header_type;
    bool compressed, raw;
    const char *appended, *appended_end;
    char *values;  /* of the present binary array */
    size_t budget; /* for all arrays together, since they may overlap */
} hybem_vtk_arrays;

/* Parses the scan's text, and returns whether all is well. */
bool hybem_vtk_arrays_init(hybem_vtk_arrays *arrays, hybem_scan *scan);
void hybem_vtk_arrays_free(hybem_vtk_arrays *arrays);
/* Turns the scan to an array of `count` values. */
hybem_stored hybem_vtk_arrays_open(hybem_vtk_arrays *arrays, const hybem_xml_node *array,
                                   size_t count);
/* A whole number from 0, which is also its value if it is absent. */
int hybem_vtk_attribute(hybem_scan *scan, const hybem_xml_node *node, const char *name, int most);
/* Whether an attribute has this value, in any letter case. */
bool hybem_vtk_has(const hybem_xml_node *node, const char *name, const char *value);

#endif
