#include "formats/images/levels.h"

#include <math.h>

#include "base/fail.h"
#include "base/memory.h"
#include "base/vec3.h"
#include "formats/images/samples.h"

enum { BINS = 256 };

static void add_row(hybem_levels *levels, const double *row, int count)
{
    hybem_levels found = *levels;
    for (int i = 0; i < count; i++) {
        const double value = row[i];
        if (value == found.least || value == found.greatest)
            continue;
        found.missing += isnan(value);
        found.grey |= found.least < found.greatest && !isnan(value);
        found.least = value < found.least ? value : found.least;
        found.greatest = value > found.greatest ? value : found.greatest;
    }
    *levels = found;
}

hybem_status hybem_levels_find(const hybem_image *image, hybem_levels *levels, hybem_error *err)
{
    /* The first value that is not NaN replaces both ends of the range. */
    *levels = (hybem_levels){.least = INFINITY, .greatest = -INFINITY};
    double *row = NULL;
    if (!HYBEM_NEW(row, image->size[0]))
        return HYBEM_NO_MEMORY(err);
    bool infinite = false;
    for (int k = 0; k < image->size[2]; k++)
        for (int j = 0; j < image->size[1]; j++) {
            hybem_image_row(image, j, k, row);
            for (int i = 0; image->sample.kind == HYBEM_SAMPLE_FLOAT && i < image->size[0]; i++)
                infinite |= fabs(row[i]) == INFINITY;
            add_row(levels, row, image->size[0]);
        }
    free(row);
    if (infinite)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the image has infinite values; replace them by finite ones");
    if (!(levels->least < levels->greatest))
        return HYBEM_FAIL(err, HYBEM_ERR_GEOMETRY,
                          "the image is empty: its only value is %g; send one in which the body "
                          "and its background have different values",
                          levels->least == levels->greatest ? levels->least : NAN);
    return HYBEM_OK;
}

/* The bin from which the upper class begins; of several that are equally good, the middle one. */
static int best_split(const double counts[BINS])
{
    double total = 0, moment = 0, lower = 0, lower_moment = 0, best = -1;
    for (int b = 0; b < BINS; b++) {
        total += counts[b];
        moment += b * counts[b];
    }
    int first = 1, last = 1;
    for (int b = 1; b < BINS; b++) {
        lower += counts[b - 1];
        lower_moment += (b - 1) * counts[b - 1];
        const double apart = (moment - lower_moment) / (total - lower) - lower_moment / lower;
        const double variance = lower * (total - lower) * apart * apart;
        first = variance > best ? b : first;
        last = variance >= best ? b : last;
        best = fmax(best, variance);
    }
    return (first + last) / 2;
}

hybem_status hybem_levels_otsu(const hybem_image *image, const hybem_levels *levels,
                               double *threshold, hybem_error *err)
{
    double *row = NULL, counts[BINS] = {0};
    if (!HYBEM_NEW(row, image->size[0]))
        return HYBEM_NO_MEMORY(err);
    const double width = levels->greatest / BINS - levels->least / BINS;
    for (int k = 0; k < image->size[2]; k++)
        for (int j = 0; j < image->size[1]; j++) {
            hybem_image_row(image, j, k, row);
            for (int i = 0; i < image->size[0]; i++) {
                const double bin = (row[i] - levels->least) / width;
                if (bin >= 0)
                    counts[bin < BINS ? (int)bin : BINS - 1]++;
            }
        }
    free(row);
    *threshold = levels->least + best_split(counts) * width;
    if (!(*threshold < levels->greatest))
        *threshold = levels->least;
    return HYBEM_OK;
}

hybem_status hybem_levels_at_border(const hybem_image *image, double level, size_t counts[3],
                                    hybem_error *err)
{
    const int *size = image->size;
    double *row = NULL;
    if (!HYBEM_NEW(row, size[0]))
        return HYBEM_NO_MEMORY(err);
    counts[0] = counts[1] = counts[2] = 0;
    for (int k = 0; k < size[2]; k++)
        for (int j = 0; j < size[1]; j++) {
            const bool whole = k == 0 || k == size[2] - 1 || j == 0 || j == size[1] - 1;
            hybem_image_row(image, j, k, row);
            for (int i = 0; i < size[0]; i += whole ? 1 : size[0] - 1)
                counts[isnan(row[i]) ? 2 : row[i] > level]++;
        }
    free(row);
    return HYBEM_OK;
}
