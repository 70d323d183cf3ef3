/* The words and, or and not, in any letter case. muparser lacks them, so they are rewritten. As in
 * Python, "not" binds less tightly than a comparison and more tightly than "and". */
#ifndef SERVER_REQUEST_FORMULA_WORDS_H
#define SERVER_REQUEST_FORMULA_WORDS_H

#include <stdbool.h>
#include <stddef.h>

/* Whether "and" or "or" begins here. */
bool formula_joins_at(const char *text, size_t at);
/* Whether a "not" begins here whose reach is in doubt, as in not(z > 0) * 2 and 2 * not z + 1. */
bool formula_not_in_doubt(const char *text, size_t at);

/* The formula for muparser, to be freed; NULL when out of memory. */
char *formula_rewrite(const char *text);
/* The place in the formula that became this place of its rewritten form; -1 stays. */
int formula_original_place(const char *text, int rewritten_place);

#endif
