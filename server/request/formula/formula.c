#include "request/formula/formula.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "request/field/value.h"
#include "request/formula/parser.h"
#include "request/formula/words.h"

enum { QUOTE_REACH = 40 };

static const char names[] = "Names are x, y, z, nx, ny, nz, pi and e, in lower case; a function, "
                            "such as sqrt(x), has no space before its bracket.";

typedef struct {
    const char *text, *pointer;
    failure *why;
} subject;

/* Quotes the formula, or of a long one what lies around the place. */
static bool refuse_at(const subject *self, size_t at, const char *fault, const char *advice)
{
    const size_t start = at > QUOTE_REACH ? at - QUOTE_REACH : 0;
    const bool cut = strlen(self->text + start) > 2 * (size_t)QUOTE_REACH;
    return field_refuse(self->why, self->pointer, "has %s at character %zu of \"%s%.*s%s\". %s",
                        fault, at + 1, start ? "..." : "", 2 * QUOTE_REACH, self->text + start,
                        cut ? "..." : "", advice);
}

static bool is_name_character(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

static bool check_characters(const subject *self)
{
    for (size_t at = 0; self->text[at]; at++)
        if (!is_name_character(self->text[at]) &&
            !strchr(" \t\r\n.+-*/^(),<>=!&|?:", self->text[at]))
            return refuse_at(self, at, "a character that formulas do not use",
                             "The operators are + - * / ^ < <= > >= == != and or not ?:, and "
                             "brackets are round.");
    return true;
}

/* What muparser takes without a word, but not as it was meant: 1,5 is 5, x=5 overwrites x, and
 * 0 < z < 1 compares a truth value with 1. */
static bool check_traps(const subject *self)
{
    bool compared[FIELD_LONGEST_FORMULA + 1] = {false}; /* by depth of brackets */
    size_t depth = 0;
    for (size_t at = 0; self->text[at]; at++) {
        const char c = self->text[at];
        const bool paired = strchr("<>=!", c) && self->text[at + 1] == '=';
        if (c == '=' && !paired)
            return refuse_at(self, at, "an assignment", "To compare, write ==, <= or >=.");
        if (c == ',' && depth == 0)
            return refuse_at(self, at, "a comma",
                             "Write decimals with a point, and one formula for each component.");
        if (formula_not_in_doubt(self->text, at))
            return refuse_at(self, at, "a \"not\" whose reach is unclear",
                             "Put it in brackets with what it denies, as in (not z > 0) * 2.");
        if (paired || c == '<' || c == '>') {
            if (compared[depth])
                return refuse_at(self, at, "a chain of comparisons",
                                 "Join them, as in 0 < z and z < 1.");
            compared[depth] = true;
        }
        at += paired;
        depth += c == '(';
        depth -= c == ')' && depth > 0;
        if (strchr("(,&|?:", c) || formula_joins_at(self->text, at))
            compared[depth] = false;
    }
    return true;
}

static bool refuse_token(const subject *self, size_t at)
{
    int length = 0;
    while (length < QUOTE_REACH && is_name_character(self->text[at + length]))
        length++;
    if (length == 0)
        return refuse_at(self, at, "a syntax error",
                         "Write and, or and not as words, and != for not equal.");
    if (isdigit((unsigned char)self->text[at]))
        return refuse_at(self, at, "a number that is broken or not finite", "Write it as 1.5e-3.");
    char fault[2 * QUOTE_REACH];
    snprintf(fault, sizeof fault, "the unknown name \"%.*s\"", length, self->text + at);
    return refuse_at(self, at, fault, names);
}

static bool refuse_syntax(const subject *self, int code, int position)
{
    const size_t end = strlen(self->text);
    const size_t at = position >= 0 && (size_t)position < end ? (size_t)position : end;
    const char *advice = "Look for a missing or extra operator or bracket: write 2*x and x^2.";
    if (code == MUP_EMPTY)
        return field_refuse(self->why, self->pointer, "is empty. Give a number or a formula.");
    if (code == MUP_UNKNOWN_TOKEN)
        return refuse_token(self, at);
    if (code == MUP_EARLY_END)
        advice = "It ends too early.";
    else if (code == MUP_MISSING_BRACKET)
        advice = "A closing bracket is missing.";
    else if (code == MUP_TOO_MANY_ARGUMENTS || code == MUP_TOO_FEW_ARGUMENTS)
        advice = "The function there takes another number of arguments.";
    else if (code == MUP_MISSING_ELSE)
        advice = "A choice needs both values, as in z > 0 ? 1 : 0.";
    return refuse_at(self, at, "a syntax error", advice);
}

bool formula_check(field_formula *formula, const char *pointer, failure *why)
{
    const subject self = {formula->text, pointer, why};
    if (!formula->text)
        return true;
    if (!check_characters(&self) || !check_traps(&self))
        return false;
    const char *reason = mup_load();
    if (reason)
        return failure_set(why, 500, pointer, "Formulas need the library muparser; install it. %s.",
                           reason);
    muParserHandle_t parser = formula_parser(formula->text);
    if (!parser)
        return failure_out_of_memory(why);
    const double value = mup.Eval(parser);
    if (mup.Error(parser))
        return refuse_syntax(&self, mup.GetErrorCode(parser),
                             formula_original_place(formula->text, mup.GetErrorPos(parser)));
    if (mup.GetExprVarNum(parser) > 0)
        return true;
    formula->folded = true;
    formula->constant = value == 0 ? 0 : value; /* -0 is 0 */
    if (isfinite(value))
        return true;
    field_refuse(
        why, pointer,
        "is not finite: \"%.*s\" divides by zero, overflows or leaves a function's domain.",
        2 * QUOTE_REACH, formula->text);
    return failure_classify(why, FAULT_VALUE);
}

hybem_formula formula_varying(const field_formula *formula)
{
    return field_formula_varies(formula) ? (hybem_formula){formula_evaluate, formula->text}
                                         : (hybem_formula){0};
}
