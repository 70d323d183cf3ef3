/* Surfaces read from files, built-in shapes, and how a body is refined and placed. */
#ifndef HYBEM_GEOMETRY_H
#define HYBEM_GEOMETRY_H

#include <stdbool.h>
#include <stddef.h>

#include "hybem/error.h"

HYBEM_BEGIN_DECLS

enum { HYBEM_MAX_LEVEL = 12 };
/* Lengths outside this range would overflow the kernels. */
#define HYBEM_MIN_LENGTH 1e-30
#define HYBEM_MAX_LENGTH 1e30
#define HYBEM_MIN_TURNS 1e-3
#define HYBEM_MAX_TURNS 1e3

/* A checked and repaired surface: seams found, closed components facing outward. */
typedef struct hybem_surface hybem_surface;

/* The voxel image that a surface was made of. */
typedef struct {
    int size[3];       /* along x, y and z */
    double spacing[3]; /* a voxel's sides */
    double range[2];   /* the least and the greatest value */
    double threshold;  /* the surface's level */
} hybem_image_info;

/* Plain data, enough to size and check a request without the surface itself. */
typedef struct {
    char format[16]; /* "geopdes" */
    int patches;     /* after cutting at the knots where the surface is only continuous */
    int elements;
    int degree; /* the highest */
    int components;
    bool closed;
    double area;
    double volume;          /* NaN unless closed */
    char defect[256];       /* why and where it cannot bound a body, or empty */
    bool faceted;           /* it is a mesh of first order, which may stand for a curved body */
    int cavities;           /* closed components that lay inside another, and were dropped */
    double unit;            /* the unit of length that the file declares, in metres; 0 if none */
    char needs[16];         /* the option that had to be guessed, such as "threshold", or empty */
    hybem_image_info image; /* all zero for other files */
    int spheres;            /* the atoms or beads whose union it is, or 0 */
} hybem_surface_info;

/* In angstrom, of a heavy atom with its hydration. */
#define HYBEM_DEFAULT_ATOM_RADIUS 2.9

/* How atoms, beads or voxels become a surface. A member that is zero is left out. */
typedef struct {
    double atom_radius; /* of each atom, where the file gives no radii */
    double hydration;   /* added to each radius */
    double threshold;   /* the level of the surface in a voxel image, if `has_threshold` */
    bool has_threshold;
    double spacing[3]; /* a voxel's size, in place of any that the file gives */
    double tolerance;  /* of the solve that the surface is for; it decides how fine that is */
    bool may_guess;    /* an option that the file needs, as for a preview; see `needs` */
} hybem_read_options;

/* Detects the format from the content. On failure *out is NULL. */
hybem_status hybem_surface_read(const void *bytes, size_t size, hybem_surface **out,
                                hybem_error *err);
/* The same, with options. One that does not apply to the file's format is refused. */
hybem_status hybem_surface_read_with(const void *bytes, size_t size,
                                     const hybem_read_options *options, hybem_surface **out,
                                     hybem_error *err);
/* Refuses an option that is out of range or does not apply to `info->format`, and the lack of one
 * that `info->needs`. The error's field is "/geometry/" and the option's name. */
hybem_status hybem_read_options_check(const hybem_read_options *options,
                                      const hybem_surface_info *info, hybem_error *err);
/* Whether plain bytes bear the marks of a format that it reads, or of STEP. A table of
 * numbers bears none. */
bool hybem_surface_is_recognised(const void *bytes, size_t size);
/* Accepts NULL. */
void hybem_surface_destroy(hybem_surface *surface);
const hybem_surface_info *hybem_surface_describe(const hybem_surface *surface);
/* Whether a gap is all that keeps it from being closed, and not an edge with three faces. */
bool hybem_surface_has_hole(const hybem_surface *surface);
/* A sentence for each repair that was made; NULL past the last. */
const char *hybem_surface_repair(const hybem_surface *surface, int index);
/* The most curved side of an element that folds over or crosses its own part: where a mesher should
 * refine. */
typedef struct {
    double middle[3], length;
} hybem_fold;

/* NULL past the last. */
const hybem_fold *hybem_surface_fold(const hybem_surface *surface, int index);
/* Lists a repair that was made before the surface was read. */
hybem_status hybem_surface_add_repair(hybem_surface *surface, const char *sentence,
                                      hybem_error *err);
/* The names or numbers that the file gives to parts of the surface; NULL past the last. */
const char *hybem_surface_group(const hybem_surface *surface, int index);
/* Says that the surface is off the true body by this share of its size. Estimates include it. */
void hybem_surface_set_error(hybem_surface *surface, double relative);
void hybem_surface_set_unit(hybem_surface *surface, double metres);

typedef enum {
    HYBEM_SHAPE_SURFACE,   /* the member `surface` */
    HYBEM_SHAPE_SHEET,     /* a square of side size[0] in z = 0, about the origin */
    HYBEM_SHAPE_SPHERE,    /* radius size[0] */
    HYBEM_SHAPE_ELLIPSOID, /* semi-axes size[0..2] */
    HYBEM_SHAPE_TORUS,     /* about z: major radius size[0], minor radius size[1] */
    HYBEM_SHAPE_BOX,       /* sides size[0..2], about the origin */
    HYBEM_SHAPE_CYLINDER,  /* about z and the origin: radius size[0], length size[1] */
    HYBEM_SHAPE_DISC,      /* of radius size[0] in z = 0, about the origin */
    /* Right-handed about z, with round ends: radius size[0], pitch size[1], the wire's radius
     * size[2], and `turns`. The wire's middle is at (radius, 0, 0). */
    HYBEM_SHAPE_HELIX
} hybem_shape;

/* The point of a geometry that lands at its center. Rotations, loads and matrices refer to it. */
typedef enum {
    HYBEM_ORIGIN_OWN,     /* the origin of the file or the shape */
    HYBEM_ORIGIN_POINT,   /* the member `origin`, in the file's coordinates */
    HYBEM_ORIGIN_CENTROID /* of the volume; of the area, if the surface is open */
} hybem_origin_kind;

typedef struct {
    hybem_shape shape;
    const hybem_surface *surface; /* borrowed */
    /* May stand in for `surface` in the functions named *_check. */
    const hybem_surface_info *surface_info;
    double size[3];
    int patches; /* sphere and ellipsoid: 1 or 6 as in the paper, or 0 for any exact form */
    int level;   /* the paper's for its shapes, else halvings of each element; -1 leaves it open */
    int degree;  /* to raise the surface to; 0 leaves it open */
    /* x -> center + rotation(scale * (x - origin)) */
    double scale;
    double axis[3], degrees;
    double center[3];
    hybem_origin_kind origin_kind;
    double origin[3];
    double turns; /* of a helix */
} hybem_geometry;

/* The unit sphere at the origin, with level and degree open. */
hybem_geometry hybem_geometry_default(void);

/* Where a geometry lies once it is placed. */
typedef struct {
    double centroid[3];
    double bounds[2][3]; /* the least and the greatest x, y, z of the surface */
    double volume;       /* NaN unless closed */
    double unit;         /* of these lengths, in metres: the file's, or 0 if none or scaled */
} hybem_extent;

/* Needs the surface itself, not only its `surface_info`. */
hybem_status hybem_geometry_extent(const hybem_geometry *geometry, hybem_extent *extent,
                                   hybem_error *err);

enum { HYBEM_UNIT_NAME_SIZE = 24 };

/* "mm", "in" and so on; for a unit without a name, its length, as in "0.9144 m". */
void hybem_unit_name(double metres, char name[HYBEM_UNIT_NAME_SIZE]);

typedef struct {
    int elements, nodes;
    int degree; /* the highest in the field space */
    double area;
    double volume; /* NaN unless closed */
} hybem_mesh_summary;

/* `nodes` and `unknowns` may err upward, since seams and poles are not yet welded. */
typedef struct {
    double elements, nodes, unknowns;
} hybem_mesh_size;

HYBEM_END_DECLS

#endif
