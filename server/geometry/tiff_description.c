#include "geometry/tiff_description.h"

#include <expat.h>
#include <jansson.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "hybem/image.h"

enum { VALUE_SIZE = 64 };

/* The value on the line "key=value", or "". */
static const char *imagej_value(const char *text, const char *key, char value[VALUE_SIZE])
{
    snprintf(value, VALUE_SIZE, "\n%s=", key);
    const char *line = strstr(text, value), *from = line ? line + strlen(value) : "";
    char *out = value;
    for (; *from && !strchr("\r\n", *from) && out < value + VALUE_SIZE - 2; from++) {
        const unsigned char c = (unsigned char)*from;
        if (out == value && (c == 0xB5 || c == 0xC5)) /* micro or the angstrom, in Latin-1 */
            out = stpcpy(out, c == 0xB5 ? "u" : "A");
        else
            *out++ = *from;
    }
    *out = '\0';
    return value;
}

static double imagej_number(const char *text, const char *key)
{
    char value[VALUE_SIZE];
    return strtod(imagej_value(text, key, value), NULL);
}

/* ImageJ leaves out a spacing of 1, and the units of y and z where they are that of x. */
static void read_imagej(tiff_description *out, const char *text, const double resolution[2])
{
    static const char *const UNITS[] = {"unit", "yunit", "zunit"};
    static const char *const ORIGINS[] = {"xorigin", "yorigin", "zorigin"};
    static const char *const COUNTS[] = {"slices", "channels", "frames"};
    for (int d = 0; d < 3; d++) {
        char unit[VALUE_SIZE];
        out->units[d] =
            *imagej_value(text, UNITS[d], unit) ? hybem_image_unit(unit) : out->units[0];
        out->origin[d] = imagej_number(text, ORIGINS[d]);
        out->counts[d] = imagej_number(text, COUNTS[d]);
        const double spacing = d == 2              ? fabs(imagej_number(text, "spacing"))
                               : resolution[d] > 0 ? 1 / resolution[d]
                                                   : 0;
        out->spacing[d] = spacing == 0 ? 1 : spacing;
    }
    out->pages = imagej_number(text, "images");
}

static const char *attribute(const char **attributes, const char *name, const char *otherwise)
{
    for (; *attributes; attributes += 2)
        if (strcmp(attributes[0], name) == 0)
            return attributes[1];
    return otherwise;
}

/* The first image's Pixels has all that is needed. */
static void begin_element(void *parser, const char *name, const char **attributes)
{
    static const char *const SIZES[] = {"PhysicalSizeX", "PhysicalSizeY", "PhysicalSizeZ"};
    static const char *const UNITS[] = {"PhysicalSizeXUnit", "PhysicalSizeYUnit",
                                        "PhysicalSizeZUnit"};
    static const char *const COUNTS[] = {"SizeZ", "SizeC", "SizeT"};
    const char *colon = strchr(name, ':');
    if (strcmp(colon ? colon + 1 : name, "Pixels") != 0)
        return;
    tiff_description *out = XML_GetUserData((XML_Parser)parser);
    out->unreadable = false;
    out->pages = 1;
    for (int d = 0; d < 3; d++) {
        out->spacing[d] = strtod(attribute(attributes, SIZES[d], ""), NULL);
        out->units[d] =
            out->spacing[d] > 0 ? hybem_image_unit(attribute(attributes, UNITS[d], "um")) : 0;
        out->pages *= out->counts[d] = strtod(attribute(attributes, COUNTS[d], "1"), NULL);
    }
    XML_StopParser(parser, XML_FALSE);
}

static void read_ome(tiff_description *out, const char *text)
{
    out->unreadable = true;
    XML_Parser parser = strstr(text, "<!DOCTYPE") ? NULL : XML_ParserCreate(NULL);
    if (!parser)
        return;
    XML_SetUserData(parser, out);
    XML_UseParserAsHandlerArg(parser);
    XML_SetStartElementHandler(parser, begin_element);
    XML_Parse(parser, text, (int)strlen(text), XML_TRUE);
    XML_ParserFree(parser);
}

/* {"shape": [..., rows, columns]}. Its other axes have no fixed meaning. */
static void read_shape(tiff_description *out, const char *text)
{
    json_t *root = json_loads(text, 0, NULL);
    const json_t *shape = json_object_get(root, "shape");
    int axes = 0;
    for (size_t k = json_array_size(shape); k-- > 0;) {
        const double size = json_number_value(json_array_get(shape, k));
        if (size > 1 && ++axes > 2 && axes <= 5)
            out->counts[axes - 3] = size;
    }
    out->pages = out->counts[0];
    json_decref(root);
}

tiff_description tiff_describe(const char *text, const double resolution[2])
{
    tiff_description found = {0};
    if (strncmp(text, "ImageJ=", strlen("ImageJ=")) == 0)
        read_imagej(&found, text, resolution);
    else if (strstr(text, "<OME") || strstr(text, ":OME "))
        read_ome(&found, text);
    else if (*text == '{')
        read_shape(&found, text);
    return found;
}
