#include "formats/output/picture.h"

#include "base/fail.h"

hybem_status hybem_picture_allocate(hybem_picture *picture, hybem_error *err)
{
    picture->width = 3;
    for (int f = 0; f < picture->field_count; f++)
        picture->width += picture->fields[f].components;
    if (picture->point_count > INT32_MAX / 8 ||
        !HYBEM_NEW(picture->values, picture->point_count * picture->width) ||
        !HYBEM_NEW(picture->cells, picture->cell_count * picture->corners))
        return HYBEM_NO_MEMORY(err);
    return HYBEM_OK;
}

void hybem_picture_free(hybem_picture *picture)
{
    HYBEM_FREE_ALL(picture->values, picture->cells, picture->nodes);
    *picture = (hybem_picture){0};
}
