/* Geometry in JSON: geomdl's and our own. */
#include "geometry/json.h"
#include "surface.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    check_reader(geometry_json_read, bytes, size);
    return 0;
}
