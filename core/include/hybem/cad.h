/* CAD files that the library cannot read itself, and that a mesher must turn into elements. */
#ifndef HYBEM_CAD_H
#define HYBEM_CAD_H

#include <stddef.h>

#include "hybem/geometry.h"
#include "hybem/stokes.h"

HYBEM_BEGIN_DECLS

typedef enum { HYBEM_CAD_NONE, HYBEM_CAD_STEP, HYBEM_CAD_IGES } hybem_cad_kind;

typedef struct {
    hybem_cad_kind kind; /* NONE for any other file, and for IGES that hybem_surface_read takes */
    double unit;         /* the file's unit of length, in mm */
    /* Unless NONE: the file as checked, in ASCII with LF line ends. Give the mesher this and never
     * the original. The caller frees it. */
    char *text;
    size_t size;
} hybem_cad;

/* Checks the syntax of the whole file. One that begins as STEP or IGES and is damaged, or that
 * refers to other files, is an error with its line. */
hybem_status hybem_surface_cad_kind(const void *bytes, size_t size, hybem_cad *cad,
                                    hybem_error *err);

/* Points at which faces end as a cone does. */
typedef struct {
    const double *points; /* x, y, z of each */
    int count;
    double radius;
} hybem_tips;

/* As hybem_surface_read, for a mesh whose groups are the faces of a model. Within the radius of
 * each tip, the elements of its face give way to a fan of straight lines from the tip, which is
 * exact for a cone. */
hybem_status hybem_surface_read_fanned(const void *bytes, size_t size, const hybem_tips *tips,
                                       hybem_surface **out, hybem_error *err);

/* The mean distance of the points of `from` to `to`, for two meshes of one body. A point counts as
 * no farther than its element is wide. */
hybem_status hybem_surface_distance(const hybem_surface *from, const hybem_surface *to,
                                    double *distance, hybem_error *err);

/* Measures a mesh against a finer one of the same body, and gives the relative error that it causes
 * in open fluid. The surface keeps that, and how far off each patch is; estimates include both. */
hybem_status hybem_surface_measure_error(hybem_surface *surface, const hybem_surface *finer,
                                         double *relative, hybem_error *err);
bool hybem_surface_is_measured(const hybem_surface *surface);

/* How far a mesh may be from the true surface within a ball, in the file's coordinates. */
typedef struct {
    double middle[3], radius, deviation;
} hybem_demand;

typedef struct {
    hybem_demand *items;
    int count;
} hybem_demands;

/* What the problem's gaps ask of one of its surfaces, if that is to add at most the relative
 * `error` there. The caller frees the items, also on failure. */
hybem_status hybem_problem_demands(const hybem_problem *problem, const hybem_surface *surface,
                                   double error, hybem_demands *demands, hybem_error *err);
/* The greatest measured deviation in a demand's ball, over the one demanded; and the width of the
 * patch that has it. */
double hybem_surface_excess(const hybem_surface *surface, const hybem_demand *demand,
                            double *width);

HYBEM_END_DECLS

#endif
