/* The image formats. A detector gets the file's first few thousand bytes as text, and looks at its
 * `bytes` if the format is binary. */
#ifndef HYBEM_FORMATS_IMAGES_READERS_H
#define HYBEM_FORMATS_IMAGES_READERS_H

#include "formats/images/file.h"

bool hybem_npy_detect(hybem_text *head);
hybem_status hybem_npy_read(hybem_image_file *file, hybem_error *err);

bool hybem_nrrd_detect(hybem_text *head);
hybem_status hybem_nrrd_read(hybem_image_file *file, hybem_error *err);

bool hybem_mrc_detect(hybem_text *head);
hybem_status hybem_mrc_read(hybem_image_file *file, hybem_error *err);

bool hybem_structured_points_detect(hybem_text *head);
hybem_status hybem_structured_points_read(hybem_image_file *file, hybem_error *err);

bool hybem_vti_detect(hybem_text *head);
hybem_status hybem_vti_read(hybem_image_file *file, hybem_error *err);

#endif
