#include "formats/images/file.h"

#include <math.h>

#include "base/fail.h"
#include "base/vec3.h"
#include "formats/images/samples.h"

hybem_status hybem_image_file_shape(hybem_image_file *file, const int *sizes, int count,
                                    int kept[3], hybem_error *err)
{
    int found = 0;
    for (int a = 0; a < count; a++) {
        if (sizes[a] != 1 && found < 3) {
            kept[found] = a;
            file->image.size[found] = sizes[a];
        }
        found += sizes[a] != 1;
    }
    if (found == 3)
        return HYBEM_OK;
    return HYBEM_FAIL(
        err, HYBEM_ERR_FORMAT, "the array has %d %s longer than 1, and a voxel image has 3; %s",
        found, found == 1 ? "axis" : "axes",
        found < 3 ? "send all its slices in one file" : "save one channel at one time point");
}

hybem_status hybem_image_file_raw(hybem_image_file *file, const void *from, size_t available,
                                  bool exact, hybem_error *err)
{
    const int *size = file->image.size;
    const char *values = from;
    size_t bytes = 0;
    HYBEM_TRY(hybem_image_check_size(&file->image, &bytes, err));
    /* A wrong size leaves at least a layer of voxels over, and those may all be zero. */
    const size_t layer = bytes / (size_t)max_int(size[0], max_int(size[1], size[2]));
    if (available < bytes || (exact && (available - bytes >= layer ||
                                        !hybem_is_padding(values + bytes, values + available))))
        return HYBEM_FAIL(
            err, HYBEM_ERR_FORMAT,
            "the file holds %zu bytes of values where %d x %d x %d voxels need %zu; %s", available,
            size[0], size[1], size[2], bytes,
            available < bytes ? HYBEM_CUT_SHORT : "correct the sizes or the type in its header");
    file->image.values = values;
    return HYBEM_OK;
}

void hybem_image_file_words(hybem_image_file *file, hybem_scan *scan)
{
    size_t bytes = 0;
    double *values = NULL;
    file->image.sample = hybem_native_double;
    if (scan->status ||
        !hybem_scan_try(scan, hybem_image_check_size(&file->image, &bytes, scan->err)))
        return;
    const size_t count = bytes / sizeof *values;
    if (count > (size_t)(scan->text.end - scan->text.at))
        hybem_scan_fail(scan, "the file has no room for %zu values; " HYBEM_CUT_SHORT, count);
    else if (hybem_scan_allocated(scan, HYBEM_NEW(values, count)))
        file->image.values = file->owned = values;
    for (size_t k = 0; values && k < count && !scan->status; k++)
        if (hybem_text_next(&scan->text) && (*scan->text.at < '0' || *scan->text.at > '9') &&
            (hybem_scan_takes(scan, "nan") || hybem_scan_takes(scan, "-nan")))
            values[k] = NAN;
        else
            values[k] = hybem_scan_number(scan, HYBEM_WORD, "a voxel's value");
    if (hybem_scan_more(scan) && hybem_text_sees_number(&scan->text))
        hybem_scan_unexpected(scan, "the end of the values");
}

hybem_sample_type hybem_sample_type_of(hybem_stored type, bool big_endian)
{
    const bool is_signed =
        type == HYBEM_INT8 || type == HYBEM_INT16 || type == HYBEM_INT32 || type == HYBEM_INT64;
    return (hybem_sample_type){type >= HYBEM_FLOAT32 ? HYBEM_SAMPLE_FLOAT
                               : is_signed           ? HYBEM_SAMPLE_SIGNED
                                                     : HYBEM_SAMPLE_UNSIGNED,
                               (int)hybem_stored_size(type), big_endian};
}
