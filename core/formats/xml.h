/* XML as a small tree. Lookups ignore letter case and accept a NULL parent. */
#ifndef HYBEM_FORMATS_XML_H
#define HYBEM_FORMATS_XML_H

#include "base/memory.h"
#include "formats/text.h"

typedef struct hybem_xml_node hybem_xml_node;
struct hybem_xml_node {
    char *name;
    hybem_notes attributes; /* name, value, name, value, ... */
    /* Its own text, without that of its children, but with all line ends. Never NULL. */
    char *text;
    size_t length, capacity;
    int line, last_line; /* of the start tag, and of the end of `text` */
    hybem_xml_node *parent, *child, *next;
};

typedef struct {
    hybem_xml_node *root;
    size_t rest; /* the offset just past the start tag of `stop`, or 0 if there is none */
} hybem_xml;

/* Whether the first element begins like `tag`, such as "<xml". */
bool hybem_xml_sees_root(hybem_text *text, const char *tag);

/* Reads 8-bit text; anything above ASCII counts as Latin-1. If `stop` is not NULL, the first
 * element of that name is the last one read, so raw bytes may follow its start tag. */
hybem_status hybem_xml_init(hybem_xml *xml, const char *bytes, size_t size, const char *stop,
                            hybem_error *err);
void hybem_xml_free(hybem_xml *xml);

/* The first child of that name, and the next sibling of the same name; NULL if there is none. */
const hybem_xml_node *hybem_xml_child(const hybem_xml_node *parent, const char *name);
const hybem_xml_node *hybem_xml_next(const hybem_xml_node *node);
/* As hybem_xml_child, but a missing child is an error. */
hybem_status hybem_xml_require(const hybem_xml_node *parent, const char *name,
                               const hybem_xml_node **child, hybem_error *err);
/* "" if it is absent. */
const char *hybem_xml_attribute(const hybem_xml_node *node, const char *name);
hybem_status hybem_xml_integer(const hybem_xml_node *node, const char *name, int least, int most,
                               int *value, hybem_error *err);
/* The node's text, to be read word by word. It borrows from both arguments: do not free it. */
hybem_text hybem_xml_words(const hybem_xml_node *node, const hybem_text *file);

#endif
