#include "formats/images/table.h"

#include "base/fail.h"
#include "formats/images/readers.h"

enum { HEAD_SIZE = 4096 };

typedef struct {
    const char *name;
    bool (*detect)(hybem_text *head);
    hybem_status (*read)(hybem_image_file *file, hybem_error *err);
} format;

static const format FORMATS[] = {
    {"npy", hybem_npy_detect, hybem_npy_read},
    {"nrrd", hybem_nrrd_detect, hybem_nrrd_read},
    {"vti", hybem_structured_points_detect, hybem_structured_points_read},
    {"vti", hybem_vti_detect, hybem_vti_read},
    {"mrc", hybem_mrc_detect, hybem_mrc_read},
};

static const format *detect(const void *bytes, size_t size)
{
    hybem_text head = {0};
    const format *found = NULL;
    const bool ok =
        hybem_text_init(&head, bytes, size < HEAD_SIZE ? size : HEAD_SIZE, NULL) == HYBEM_OK;
    for (size_t k = 0; ok && !found && k < sizeof FORMATS / sizeof *FORMATS; k++) {
        hybem_text_rewind(&head, '\0');
        found = FORMATS[k].detect(&head) ? &FORMATS[k] : NULL;
    }
    hybem_text_free(&head);
    return found;
}

bool hybem_image_is_recognised(const void *bytes, size_t size)
{
    return detect(bytes, size) != NULL;
}

hybem_status hybem_image_read(const void *bytes, size_t size, const hybem_read_options *options,
                              hybem_surface **out, hybem_error *err)
{
    *out = NULL;
    const format *found = detect(bytes, size);
    hybem_image_file file = {bytes, size, .image = hybem_image_default()};
    hybem_status status = found ? found->read(&file, err) : HYBEM_NO_MEMORY(err);
    if (status == HYBEM_OK)
        status = hybem_image_surface(&file.image, found->name, options, out, err);
    for (int k = 0; status == HYBEM_OK && k < file.repairs.count; k++)
        status = hybem_surface_add_repair(*out, file.repairs.lines[k], err);
    free(file.owned);
    hybem_notes_free(&file.repairs);
    if (status != HYBEM_OK) {
        hybem_surface_destroy(*out);
        *out = NULL;
    }
    return status;
}
