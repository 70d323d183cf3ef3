#include "formats/xml.h"

#include <expat.h>
#include <string.h>
#include <strings.h>

#include "base/fail.h"

enum { MOST_DEPTH = 32, MOST_NODES = 1 << 20, PIECE = 1 << 28 };

typedef struct {
    XML_Parser parser;
    hybem_xml *xml;
    hybem_xml_node *open, **slot; /* the innermost open element, and where the next one goes */
    int depth, nodes;
    const char *stop, *problem;
    bool halted;
} builder;

static void halt(builder *b, const char *problem)
{
    b->halted = true;
    b->problem = problem;
    XML_StopParser(b->parser, XML_FALSE);
}

static bool fill(hybem_xml_node *node, const char *name, const char **attributes)
{
    for (; *attributes; attributes++)
        if (!hybem_notes_add(&node->attributes, "%s", *attributes))
            return false;
    node->capacity = 1;
    return (node->name = strdup(name)) && HYBEM_NEW(node->text, 1);
}

static void on_start(void *context, const char *name, const char **attributes)
{
    builder *b = context;
    hybem_xml_node *node = NULL;
    if (++b->depth > MOST_DEPTH || ++b->nodes > MOST_NODES) {
        halt(b, "too many elements, or too deeply nested");
    } else if (!(*b->slot = HYBEM_NEW(node, 1)) || !fill(node, name, attributes)) {
        halt(b, "out of memory");
    } else {
        node->line = node->last_line = (int)XML_GetCurrentLineNumber(b->parser);
        node->parent = b->open;
        b->open = node;
        b->slot = &node->child;
        if (b->stop && strcasecmp(name, b->stop) == 0) {
            b->xml->rest += (size_t)XML_GetCurrentByteIndex(b->parser) +
                            (size_t)XML_GetCurrentByteCount(b->parser);
            halt(b, NULL);
        }
    }
}

static void on_end(void *context, const char *name)
{
    (void)name;
    builder *b = context;
    if (b->halted)
        return;
    b->slot = &b->open->next;
    b->open = b->open->parent;
    b->depth--;
}

static void on_text(void *context, const char *piece, int length)
{
    builder *b = context;
    if (b->halted)
        return;
    hybem_xml_node *node = b->open;
    const int line = (int)XML_GetCurrentLineNumber(b->parser);
    const size_t skipped = line > node->last_line ? (size_t)(line - node->last_line) : 0;
    if (!HYBEM_RESERVE(node->text, node->capacity, node->length + skipped + (size_t)length + 1)) {
        halt(b, "out of memory");
        return;
    }
    memset(node->text + node->length, '\n', skipped);
    memcpy(node->text + node->length + skipped, piece, (size_t)length);
    node->length += skipped + (size_t)length;
    node->text[node->length] = '\0';
    node->last_line = line + (length > 0 && *piece == '\n'); /* a line end is a piece of its own */
}

static void on_doctype(void *context, const char *name, const char *system, const char *public,
                       int subset)
{
    (void)name, (void)system, (void)public, (void)subset;
    halt(context, "a DOCTYPE is not allowed");
}

static bool feed(XML_Parser parser, const char *bytes, size_t size)
{
    for (size_t at = 0; at < size; at += PIECE)
        if (!XML_Parse(parser, bytes + at, size - at < PIECE ? (int)(size - at) : PIECE, XML_FALSE))
            return false;
    return true;
}

/* Writers put comments before the declaration, which XML forbids. Renamed to "<?_ml", it is an
 * ordinary instruction, and its claim of an encoding goes too. */
static bool parse(XML_Parser parser, const char *bytes, size_t size)
{
    size_t fed = 0;
    for (size_t at = 0; at + 5 < size; at++) {
        if (strncasecmp(bytes + at, "<?xml", 5) == 0) {
            if (!feed(parser, bytes + fed, at + 2 - fed) || !feed(parser, "_", 1))
                return false;
            fed = at + 3;
        } else if (bytes[at] == '<') {
            const char *end =
                memcmp(bytes + at, "<!--", 4) == 0 ? memmem(bytes + at, size - at, "-->", 3) : NULL;
            if (!end)
                break;
            at = (size_t)(end - bytes);
        }
    }
    return feed(parser, bytes + fed, size - fed);
}

bool hybem_xml_sees_root(hybem_text *text, const char *tag)
{
    hybem_text_rewind(text, '\0');
    while (hybem_text_sees(text, "<?") || hybem_text_sees(text, "<!")) {
        const char *end = strstr(text->at, hybem_text_sees(text, "<!--") ? "-->" : ">");
        if (!end)
            return false;
        text->at = strchr(end, '>') + 1;
    }
    return hybem_text_sees(text, tag);
}

hybem_status hybem_xml_init(hybem_xml *xml, const char *bytes, size_t size, const char *stop,
                            hybem_error *err)
{
    const size_t mark = size >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    *xml = (hybem_xml){.rest = mark};
    builder b = {XML_ParserCreate("ISO-8859-1"), xml, .slot = &xml->root, .stop = stop};
    if (!b.parser)
        return HYBEM_NO_MEMORY(err);
    XML_SetUserData(b.parser, &b);
    XML_SetElementHandler(b.parser, on_start, on_end);
    XML_SetCharacterDataHandler(b.parser, on_text);
    XML_SetStartDoctypeDeclHandler(b.parser, on_doctype);
    const bool whole =
        parse(b.parser, bytes + mark, size - mark) && XML_Parse(b.parser, "", 0, XML_TRUE);
    if (!b.halted) {
        xml->rest = 0;
        const enum XML_Error code = XML_GetErrorCode(b.parser);
        const bool cut =
            b.depth > 0 && (code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN);
        b.problem = whole ? NULL : cut ? "the file is cut short" : XML_ErrorString(code);
    }
    const unsigned long line = XML_GetCurrentLineNumber(b.parser);
    XML_ParserFree(b.parser);
    if (b.problem)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %lu: the XML cannot be read (%s); correct it, or export the file "
                          "again",
                          line, b.problem);
    return HYBEM_OK;
}

static void free_nodes(hybem_xml_node *node)
{
    for (hybem_xml_node *next = NULL; node; node = next) {
        next = node->next;
        free_nodes(node->child);
        hybem_notes_free(&node->attributes);
        HYBEM_FREE_ALL(node->name, node->text, node);
    }
}

void hybem_xml_free(hybem_xml *xml)
{
    free_nodes(xml->root);
    *xml = (hybem_xml){0};
}

static const hybem_xml_node *find(const hybem_xml_node *node, const char *name)
{
    while (node && strcasecmp(node->name, name) != 0)
        node = node->next;
    return node;
}

const hybem_xml_node *hybem_xml_child(const hybem_xml_node *parent, const char *name)
{
    return parent ? find(parent->child, name) : NULL;
}

const hybem_xml_node *hybem_xml_next(const hybem_xml_node *node)
{
    return find(node->next, node->name);
}

hybem_status hybem_xml_require(const hybem_xml_node *parent, const char *name,
                               const hybem_xml_node **child, hybem_error *err)
{
    *child = find(parent->child, name);
    if (*child)
        return HYBEM_OK;
    return HYBEM_FAIL(err, HYBEM_ERR_FORMAT, "line %d: <%.40s> has no <%s>; add it", parent->line,
                      parent->name, name);
}

const char *hybem_xml_attribute(const hybem_xml_node *node, const char *name)
{
    for (int k = 0; node && k < node->attributes.count; k += 2)
        if (strcasecmp(node->attributes.lines[k], name) == 0)
            return node->attributes.lines[k + 1];
    return "";
}

hybem_status hybem_xml_integer(const hybem_xml_node *node, const char *name, int least, int most,
                               int *value, hybem_error *err)
{
    const char *given = hybem_xml_attribute(node, name);
    char *end = NULL;
    const long long number = strtoll(given, &end, 10);
    if (end == given || end[strspn(end, " ")] || number < least || number > most)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: %s of <%.40s> is \"%.40s\"; give a whole number from %d to %d",
                          node->line, name, node->name, given, least, most);
    *value = (int)number;
    return HYBEM_OK;
}

hybem_text hybem_xml_words(const hybem_xml_node *node, const hybem_text *file)
{
    hybem_text words = *file;
    words.start = node->text;
    words.end = node->text + node->length;
    hybem_text_rewind(&words, '\0');
    words.line = node->line;
    return words;
}
