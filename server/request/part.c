#include "request/part.h"

#include <stdlib.h>
#include <string.h>

#include "base/decode.h"
#include "request/field/value.h"
#include "request/fields.h"
#include "request/source.h"

bool request_check_label(const json_t *label, failure *why)
{
    static const field entry = {LABEL_FIELD};
    char *text = NULL;
    const bool fine = !label || field_read_value(&entry, label, (void *)&text, "/label", why);
    free(text);
    return fine;
}

json_t *request_only_member(const json_t *document, const char *name, const char *example,
                            failure *why)
{
    char pointer[POINTER_SIZE];
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach((json_t *)document, key, value)
    {
        if (strcmp(key, name) == 0)
            continue;
        pointer_join(pointer, "", key);
        field_refuse(why, pointer, "is not taken here. Send only {\"%s\": %s}.", name, example);
        return NULL;
    }
    if (!value) {
        pointer_join(pointer, "", name);
        field_refuse(why, pointer, "is missing. Send {\"%s\": %s}.", name, example);
    }
    return value;
}

static request *parse_geometry(const json_t *document, const request_site *site, failure *why)
{
    static const field fields[] = {{GEOMETRY_FIELD}, {0}};
    request *req = request_create(fields, document, why);
    if (req)
        req->body.geometry.options.may_guess = true;
    if (req && source_resolve(&req->body.geometry, site, "/geometry", why)) {
        if (!req->body.geometry.has_level)
            req->body.geometry.core.level = -1;
        return req;
    }
    request_destroy(req);
    return NULL;
}

request *request_read_geometry(const char *bytes, size_t size, const request_site *site,
                               failure *why)
{
    enum { LARGEST_UNPACKED = 8 << 20 };
    json_t *document = decode_gzipped_json(bytes, size, LARGEST_UNPACKED, why);
    json_t *geometry =
        document ? request_only_member(document, "geometry", "{\"shape\": \"sphere\"}", why) : NULL;
    request *req = geometry ? parse_geometry(document, site, why) : NULL;
    json_decref(document);
    return req;
}
