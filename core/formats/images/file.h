/* An image file that is being read, and the steps that its formats share. */
#ifndef HYBEM_FORMATS_IMAGES_FILE_H
#define HYBEM_FORMATS_IMAGES_FILE_H

#include "base/memory.h"
#include "formats/meshes/scan.h"
#include "hybem/image.h"

typedef struct {
    const unsigned char *bytes; /* borrowed */
    size_t size;
    hybem_image image; /* starts as hybem_image_default */
    void *owned;       /* what holds its values, unless the file's own bytes do */
    hybem_notes repairs;
} hybem_image_file;

/* Sets the image's size from those of an array's axes, the fastest first, and passes over axes of
 * length 1. `kept` gets the three others. */
hybem_status hybem_image_file_shape(hybem_image_file *file, const int *sizes, int count,
                                    int kept[3], hybem_error *err);
/* The values begin at `from`. With `exact`, only padding may follow them. */
hybem_status hybem_image_file_raw(hybem_image_file *file, const void *from, size_t available,
                                  bool exact, hybem_error *err);
/* The values are the next words of the scan, and may be NaN. */
void hybem_image_file_words(hybem_image_file *file, hybem_scan *scan);
hybem_sample_type hybem_sample_type_of(hybem_stored type, bool big_endian);

#endif
