/* Compiled formulas. A muparser handle serves one thread, so each thread keeps its own, by text:
 * a thousand bodies with one formula compile it once a thread. Call mup_load first. */
#ifndef SERVER_REQUEST_FORMULA_PARSER_H
#define SERVER_REQUEST_FORMULA_PARSER_H

#include "request/formula/muparser.h"

/* Good until this thread's next call; NULL when out of memory. Faults show on evaluating. */
muParserHandle_t formula_parser(const char *text);
/* NaN on any failure. */
double formula_evaluate(const void *text, const double place[6]);

#endif
