#include "request/formula/words.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char blanks[] = " \t\r\n";

static bool is_name_character(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

static bool word_at(const char *text, size_t at, const char *word)
{
    return strncasecmp(text + at, word, strlen(word)) == 0 &&
           (at == 0 || !is_name_character(text[at - 1])) &&
           !is_name_character(text[at + strlen(word)]);
}

bool formula_joins_at(const char *text, size_t at)
{
    return word_at(text, at, "and") || word_at(text, at, "or");
}

static bool ends_operand(const char *text, size_t at)
{
    return strchr("),&|?:", text[at]) || formula_joins_at(text, at);
}

/* Where the operand that begins at `at` ends. */
static size_t operand_end(const char *text, size_t at)
{
    for (int depth = 0; text[at] && (depth > 0 || !ends_operand(text, at)); at++)
        depth += (text[at] == '(') - (text[at] == ')');
    return at;
}

bool formula_not_in_doubt(const char *text, size_t at)
{
    if (!word_at(text, at, "not"))
        return false;
    size_t next = at + strlen("not");
    next += strspn(text + next, blanks);
    if (text[next] != '(') {
        while (at > 0 && strchr(blanks, text[at - 1]))
            at--;
        return at > 0 && strchr("+-*/^<>=", text[at - 1]);
    }
    int depth = 0;
    do
        depth += (text[next] == '(') - (text[next] == ')');
    while (text[++next] && depth > 0);
    return !ends_operand(text, next + strspn(text + next, blanks));
}

typedef struct {
    const char *text;
    char *out; /* or NULL */
    int length;
    int wanted, original; /* a place in the output, and where that comes from */
} rewriter;

static void put(rewriter *self, size_t from, const char *piece, size_t size)
{
    if (self->length <= self->wanted)
        self->original = (int)from;
    if (self->out)
        memcpy(self->out + self->length, piece, size);
    self->length += (int)size;
}

/* "not A" becomes "(0==(A))". */
static void rewrite(rewriter *self, size_t at, size_t end)
{
    const char *text = self->text;
    while (at < end)
        if (word_at(text, at, "not")) {
            const size_t stop = operand_end(text, at);
            put(self, at, "(0==(", 5);
            rewrite(self, at + strlen("not"), stop);
            put(self, stop, "))", 2);
            at = stop;
        } else if (formula_joins_at(text, at)) {
            const bool both = word_at(text, at, "and");
            put(self, at, both ? "&&" : "||", 2);
            at += strlen(both ? "and" : "or");
        } else {
            put(self, at, text + at, 1);
            at++;
        }
}

char *formula_rewrite(const char *text)
{
    rewriter self = {.text = text, .out = calloc(3 * strlen(text) + 1, 1)};
    if (self.out)
        rewrite(&self, 0, strlen(text));
    return self.out;
}

int formula_original_place(const char *text, int rewritten_place)
{
    rewriter self = {.text = text, .wanted = rewritten_place, .original = -1};
    rewrite(&self, 0, strlen(text));
    put(&self, strlen(text), "", 0);
    return self.original;
}
