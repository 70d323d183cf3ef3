/* Which options for reading go with which formats. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/fail.h"
#include "hybem/geometry.h"

static const char *const WITHOUT_RADII[] = {"pdb", "mmcif", "xyz", NULL};
static const char *const SPHERES[] = {"pdb", "mmcif", "xyz", "pqr", "bod", "xyzr", "spheres", NULL};
static const char *const IMAGES[] = {"tiff", "nrrd", "mrc", "npy", "vti", NULL};

typedef struct {
    const char *name, *field;
    bool given, valid;
    const char *range; /* completes "must be" */
    const char *const *formats;
    const char *files;   /* completes "applies only to" */
    const char *purpose; /* completes "is missing;" */
} option;

#define OPTION(key) .name = (key), .field = "/geometry/" key

static bool is_length(double x)
{
    return x >= HYBEM_MIN_LENGTH && x <= HYBEM_MAX_LENGTH;
}

static bool is_listed(const char *const *formats, const char *format)
{
    while (*formats && strcmp(*formats, format) != 0)
        formats++;
    return *formats != NULL;
}

static hybem_status check_option(const option *self, const hybem_surface_info *info, bool may_guess,
                                 hybem_error *err)
{
    if (self->given && !self->valid)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, self->field, "%s must be %s", self->name,
                            self->range);
    if (self->given && !is_listed(self->formats, info->format))
        return HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, self->field,
                            "%s applies only to %s, and this file's format is %s; leave it out",
                            self->name, self->files, info->format);
    if (!self->given && !may_guess && strcmp(info->needs, self->name) == 0)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, self->field, "%s is missing; %s", self->name,
                            self->purpose);
    return HYBEM_OK;
}

/* The image's range of values is known once it has been read. */
static hybem_status check_level(const hybem_read_options *options, const hybem_image_info *image,
                                hybem_error *err)
{
    const double level = options->threshold, least = image->range[0], greatest = image->range[1];
    if (!options->has_threshold || image->size[0] == 0 || (level >= least && level < greatest))
        return HYBEM_OK;
    return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/geometry/threshold",
                        "threshold is %g, and %s; give one between the image's least value, %g, "
                        "and its greatest, %g",
                        level,
                        level < least ? "every voxel is above it"
                                      : "no voxel is above it, so the body is empty",
                        least, greatest);
}

hybem_status hybem_read_options_check(const hybem_read_options *options,
                                      const hybem_surface_info *info, hybem_error *err)
{
    const double *spacing = options->spacing;
    char grey[160];
    snprintf(grey, sizeof grey,
             "the image has grey values from %g to %g, so give the one at the body's surface, "
             "such as %g",
             info->image.range[0], info->image.range[1], info->image.threshold);
    const option all[] = {
        {OPTION("atom_radius"), .given = options->atom_radius != 0,
         .valid = is_length(options->atom_radius), .range = "from 1e-30 to 1e30",
         .formats = WITHOUT_RADII, .files = "PDB and mmCIF files and tables of x y z",
         .purpose = "the table has only x, y and z, so give the radius of its spheres"},
        {OPTION("hydration"), .given = options->hydration != 0,
         .valid = options->hydration > 0 && options->hydration <= HYBEM_MAX_LENGTH,
         .range = "from 0 to 1e30", .formats = SPHERES, .files = "atoms and beads",
         .purpose = "give what is added to each radius"},
        {OPTION("threshold"), .given = options->has_threshold,
         .valid = isfinite(options->threshold), .range = "a finite number", .formats = IMAGES,
         .files = "voxel images", .purpose = grey},
        {OPTION("spacing"), .given = spacing[0] != 0 || spacing[1] != 0 || spacing[2] != 0,
         .valid = is_length(spacing[0]) && is_length(spacing[1]) && is_length(spacing[2]),
         .range = "three lengths from 1e-30 to 1e30", .formats = IMAGES, .files = "voxel images",
         .purpose = "give a voxel's size along x, y and z"}};
    for (size_t k = 0; k < sizeof all / sizeof *all; k++)
        HYBEM_TRY(check_option(&all[k], info, options->may_guess, err));
    return check_level(options, &info->image, err);
}
