/* From an image and the options to a surface: the threshold, the voxel's size, and which side of
 * the isosurface is the body. */
#include <math.h>
#include <stdio.h>

#include "base/fail.h"
#include "formats/images/isosurface.h"
#include "formats/images/levels.h"
#include "formats/images/samples.h"
#include "repair/repair.h"

/* As many as the largest binary STL file that is read; and, for a guessed threshold, as many as
 * are checked in about a second. */
enum { MOST_FACES = 10000000, MOST_GUESSED_FACES = 200000 };
/* Of the voxel's volume over the product of its sides, below which it counts as flat. */
static const double least_skew = 1e-3;

typedef struct {
    hybem_image image;
    double *binned; /* its values, once it is binned */
    int binning;
    hybem_levels levels;
    hybem_isosurface wanted;
    size_t border[3]; /* as hybem_levels_at_border counts them */
    hybem_facets facets;
} body;

static vec3 step_of(const hybem_image *image, int axis)
{
    return v3_load(image->steps[axis % 3]);
}

static double voxel_volume(const hybem_image *image)
{
    return v3_dot(v3_cross(step_of(image, 0), step_of(image, 1)), step_of(image, 2));
}

static hybem_status check_frame(const hybem_image *image, hybem_error *err)
{
    double sides[3];
    bool sound = v3_norm(v3_load(image->origin)) <= HYBEM_MAX_LENGTH;
    for (int a = 0; a < 3; a++) {
        sides[a] = v3_norm(step_of(image, a));
        sound &= sides[a] >= HYBEM_MIN_LENGTH && sides[a] <= HYBEM_MAX_LENGTH &&
                 image->axes[a] >= 0 && image->axes[a] < 3;
    }
    if (sound && fabs(voxel_volume(image)) > least_skew * sides[0] * sides[1] * sides[2])
        return HYBEM_OK;
    return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                      "the image's voxels, with sides %g, %g and %g from (%g, %g, %g), are flat or "
                      "out of range; correct its spacing, directions and origin",
                      sides[0], sides[1], sides[2], image->origin[0], image->origin[1],
                      image->origin[2]);
}

/* Stretches space along each step, so the origin stays the same number of voxels from zero. The
 * file's unit need not be that of the new spacing. */
static void set_spacing(hybem_image *image, const double spacing[3])
{
    const hybem_image before = *image;
    vec3 origin = {0};
    for (int a = 0; a < 3; a++) {
        const vec3 dual = v3_cross(step_of(&before, a + 1), step_of(&before, a + 2));
        v3_store(image->steps[a], v3_scale(spacing[image->axes[a]], v3_unit(step_of(&before, a))));
        origin = v3_step(origin, v3_dot(dual, v3_load(before.origin)) / voxel_volume(&before),
                         step_of(image, a));
    }
    v3_store(image->origin, origin);
    image->unit = 0;
}

/* Replaces each 2 x 2 x 2 voxels by their mean. A short axis is left as it is. */
static bool bin(body *self)
{
    const hybem_image fine = self->image;
    hybem_image *coarse = &self->image;
    int by[3];
    for (int a = 0; a < 3; a++) {
        by[a] = fine.size[a] >= 4 ? 2 : 1;
        coarse->size[a] /= by[a];
        v3_store(coarse->origin,
                 v3_step(v3_load(coarse->origin), (by[a] - 1) / 2.0, step_of(&fine, a)));
        v3_store(coarse->steps[a], v3_scale(by[a], step_of(&fine, a)));
    }
    const int *size = coarse->size;
    const double weight = 1.0 / (by[0] * by[1] * by[2]);
    double *means = NULL, *row = NULL;
    const bool ok =
        HYBEM_NEW(means, (size_t)size[0] * size[1] * size[2]) && HYBEM_NEW(row, fine.size[0]);
    for (int k = 0; ok && k < by[2] * size[2]; k++)
        for (int j = 0; j < by[1] * size[1]; j++) {
            double *sums = means + size[0] * ((size_t)(k / by[2]) * size[1] + j / by[1]);
            hybem_image_row(&fine, j, k, row);
            for (int i = 0; i < by[0] * size[0]; i++)
                sums[i >> (by[0] - 1)] += weight * (isnan(row[i]) ? self->levels.least : row[i]);
        }
    HYBEM_FREE_ALL(row, self->binned);
    coarse->values = self->binned = means;
    coarse->sample = hybem_native_double;
    self->binning *= 2;
    return ok;
}

/* If all of the border is above the level, the isosurface encloses the values below it. */
static hybem_status extract(body *self, hybem_error *err)
{
    HYBEM_TRY(hybem_levels_at_border(&self->image, self->wanted.level, self->border, err));
    self->wanted.below = self->border[0] + self->border[2] == 0;
    return hybem_isosurface_extract(&self->wanted, &self->image, &self->facets)
               ? HYBEM_OK
               : HYBEM_NO_MEMORY(err);
}

/* A guess serves reports and previews, so noise must not make it slow or refuse the file. */
static hybem_status extract_guessed(body *self, hybem_error *err)
{
    self->wanted.most_faces = MOST_GUESSED_FACES;
    for (hybem_levels levels = self->levels;;) {
        HYBEM_TRY(hybem_levels_otsu(&self->image, &levels, &self->wanted.level, err));
        HYBEM_TRY(extract(self, err));
        if (self->facets.face_count <= MOST_GUESSED_FACES)
            return HYBEM_OK;
        hybem_facets_free(&self->facets);
        if (!bin(self))
            return HYBEM_NO_MEMORY(err);
        HYBEM_TRY(hybem_levels_find(&self->image, &levels, err));
    }
}

static hybem_status extract_given(body *self, const hybem_read_options *options, hybem_error *err)
{
    self->wanted.level = options->has_threshold
                             ? options->threshold
                             : self->levels.least / 2 + self->levels.greatest / 2;
    self->wanted.most_faces = MOST_FACES;
    HYBEM_TRY(extract(self, err));
    if (self->facets.face_count <= MOST_FACES)
        return HYBEM_OK;
    return HYBEM_FAIL(err, HYBEM_ERR_GEOMETRY,
                      "the image's surface at the value %g has more than %d million faces; smooth, "
                      "bin or crop the image, or give a threshold above its noise",
                      self->wanted.level, MOST_FACES / 1000000);
}

static bool list_repairs(const body *self, bool guessed, hybem_notes *repairs)
{
    const size_t cut = self->wanted.below ? 0 : self->border[1], missing = self->levels.missing;
    return (!guessed || hybem_notes_add(repairs, "guessed the threshold %g by Otsu's method",
                                        self->wanted.level)) &&
           (self->binning == 1 ||
            hybem_notes_add(repairs, "binned the image by %d for that guess", self->binning)) &&
           (!self->wanted.below ||
            hybem_notes_add(repairs,
                            "took the values below %g as the body, since the image's whole border "
                            "is above that",
                            self->wanted.level)) &&
           (!cut || hybem_notes_add(repairs,
                                    "closed the surface where the body meets the image's border, "
                                    "at %zu voxel%s",
                                    cut, cut == 1 ? "" : "s")) &&
           (!missing || hybem_notes_add(repairs, "took %zu voxel%s of NaN as outside the body",
                                        missing, missing == 1 ? "" : "s"));
}

static hybem_status make_surface(body *self, const char *format, const hybem_read_options *options,
                                 hybem_surface **out, hybem_error *err)
{
    size_t bytes = 0;
    HYBEM_TRY(hybem_image_check_size(&self->image, &bytes, err));
    HYBEM_TRY(check_frame(&self->image, err));
    HYBEM_TRY(hybem_levels_find(&self->image, &self->levels, err));
    const bool guessed = self->levels.grey && !options->has_threshold;
    hybem_surface_info known = {.image.range = {self->levels.least, self->levels.greatest}};
    snprintf(known.format, sizeof known.format, "%s", format);
    snprintf(known.needs, sizeof known.needs, "%s", guessed ? "threshold" : "");
    for (int a = 0; a < 3; a++)
        known.image.size[self->image.axes[a]] = self->image.size[a];
    if (guessed && !options->may_guess) /* for the refusal to suggest */
        HYBEM_TRY(hybem_levels_otsu(&self->image, &self->levels, &known.image.threshold, err));
    HYBEM_TRY(hybem_read_options_check(options, &known, err));
    const bool replaced = options->spacing[0] > 0 && self->image.unit > 0;
    if (options->spacing[0] > 0)
        set_spacing(&self->image, options->spacing);
    for (int a = 0; a < 3; a++)
        known.image.spacing[self->image.axes[a]] = v3_norm(step_of(&self->image, a));

    HYBEM_TRY(guessed ? extract_guessed(self, err) : extract_given(self, options, err));
    HYBEM_TRY(hybem_surface_from_facets(&self->facets, format, out, err));
    hybem_surface_info *info = &(*out)->info;
    info->unit = self->image.unit;
    info->image = known.image;
    info->image.threshold = self->wanted.level;
    snprintf(info->needs, sizeof info->needs, "%s", known.needs);
    const bool ok =
        list_repairs(self, guessed, &(*out)->repairs) &&
        (!replaced || hybem_notes_add(&(*out)->repairs, "replaced the file's spacing "
                                                        "and unit by the given spacing"));
    return ok ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

hybem_status hybem_image_surface(const hybem_image *image, const char *format,
                                 const hybem_read_options *options, hybem_surface **out,
                                 hybem_error *err)
{
    *out = NULL;
    body self = {.image = *image, .binning = 1};
    const hybem_status status = make_surface(&self, format, options, out, err);
    hybem_facets_free(&self.facets);
    free(self.binned);
    if (status != HYBEM_OK) {
        hybem_surface_destroy(*out);
        *out = NULL;
    }
    return status;
}
