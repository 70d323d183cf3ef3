/* NumPy's .npy, versions 1 to 3. The array is a[z, y, x], in either order of storage. */
#include <string.h>

#include "base/fail.h"
#include "formats/images/readers.h"

enum { MARK_SIZE = 6, LONGEST_HEADER = 4096, MOST_AXES = 32 };

bool hybem_npy_detect(hybem_text *head)
{
    return head->size >= MARK_SIZE && memcmp(head->bytes, "\x93NUMPY", MARK_SIZE) == 0;
}

/* What follows a key of the header, which is a Python dictionary; else "". */
static const char *value_of(const char *header, const char *key)
{
    const char *at = strstr(header, key);
    return at ? at + strlen(key) + strspn(at + strlen(key), "'\": ") : "";
}

/* As in "<f4": the byte order, the kind and the size. */
static hybem_status read_type(const char *type, hybem_sample_type *sample, hybem_error *err)
{
    const size_t length = strcspn(type, "'\"");
    if (length != 3 || !strchr("<>|=", type[0]) || !strchr("biuf", type[1]))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the array's dtype is not bool, an integer or a float of up to 64 bits; "
                          "convert it, as with astype(\"float32\")");
    *sample = (hybem_sample_type){type[1] == 'f'   ? HYBEM_SAMPLE_FLOAT
                                  : type[1] == 'i' ? HYBEM_SAMPLE_SIGNED
                                                   : HYBEM_SAMPLE_UNSIGNED,
                                  type[2] - '0', type[0] == '>'};
    return HYBEM_OK;
}

/* As in "(4, 5, 6)", where Python 2 may have put an L after each. Gives their number, or -1. */
static int read_shape(const char *at, int sizes[MOST_AXES])
{
    if (*at++ != '(')
        return -1;
    int count = 0;
    for (char *end = NULL; count < MOST_AXES && *at >= '0' && *at <= '9';
         at = end + strspn(end, "L, ")) {
        const long size = strtol(at, &end, 10);
        sizes[count++] = size < INT_MAX ? (int)size : INT_MAX;
    }
    return *at == ')' ? count : -1;
}

hybem_status hybem_npy_read(hybem_image_file *file, hybem_error *err)
{
    /* The mark is followed by two bytes of version, and the header's length in two or four. */
    const size_t start = file->size > MARK_SIZE && file->bytes[MARK_SIZE] > 1 ? 12 : 10;
    size_t length = 0;
    for (size_t k = start; k > MARK_SIZE + 2 && start <= file->size; k--)
        length = length << 8 | file->bytes[k - 1];
    if (start + length > file->size)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT, "the file ends in its header; " HYBEM_CUT_SHORT);
    char header[LONGEST_HEADER] = "";
    memcpy(header, file->bytes + start, length < sizeof header ? length : sizeof header - 1);

    int shape[MOST_AXES], sizes[MOST_AXES], kept[3];
    const int count = read_shape(value_of(header, "shape"), shape);
    const char order = *value_of(header, "fortran_order");
    if (count < 0 || (order != 'T' && order != 'F'))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the header's shape or fortran_order is damaged; save the array again");
    HYBEM_TRY(read_type(value_of(header, "descr"), &file->image.sample, err));
    const bool fortran = order == 'T';
    for (int a = 0; a < count; a++)
        sizes[a] = shape[fortran ? a : count - 1 - a];
    HYBEM_TRY(hybem_image_file_shape(file, sizes, count, kept, err));
    for (int a = 0; a < 3; a++) {
        file->image.axes[a] = fortran ? 2 - a : a;
        for (int d = 0; d < 3; d++)
            file->image.steps[a][d] = d == file->image.axes[a];
    }
    return hybem_image_file_raw(file, file->bytes + start + length, file->size - start - length,
                                true, err);
}
