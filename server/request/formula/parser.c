#include "request/formula/parser.h"

#include <jansson.h>
#include <math.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "request/formula/words.h"

enum { VARIABLES = 6, MOST_PARSERS = 4096 };

typedef struct {
    double place[VARIABLES]; /* all the parsers read their variables here */
    json_t *numbers;         /* {text: its index in parsers} */
    muParserHandle_t parsers[MOST_PARSERS];
    int count;
} shelf;

static pthread_key_t shelf_key;
static bool has_key;

static void shelf_clear(shelf *own)
{
    while (own->count > 0)
        mup.Release(own->parsers[--own->count]);
    json_object_clear(own->numbers);
}

static void shelf_destroy(void *own)
{
    shelf_clear(own);
    json_decref(((shelf *)own)->numbers);
    free(own);
}

static void create_key(void)
{
    has_key = pthread_key_create(&shelf_key, shelf_destroy) == 0;
}

static shelf *own_shelf(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, create_key);
    if (!has_key)
        return NULL;
    shelf *own = pthread_getspecific(shelf_key);
    if (own || !(own = calloc(1, sizeof *own)))
        return own;
    own->numbers = json_object();
    if (own->numbers && pthread_setspecific(shelf_key, own) == 0)
        return own;
    shelf_destroy(own);
    return NULL;
}

/* muparser's own pi has 13 digits, and its inverse hyperbolic functions cancel. */
static void define_names(muParserHandle_t parser, double place[VARIABLES])
{
    static const char *const variables[VARIABLES] = {"x", "y", "z", "nx", "ny", "nz"};
    for (int k = 0; k < VARIABLES; k++)
        mup.DefineVar(parser, variables[k], &place[k]);
    mup.ClearConst(parser);
    mup.DefineConst(parser, "pi", M_PI);
    mup.DefineConst(parser, "_pi", M_PI);
    mup.DefineConst(parser, "e", M_E);
    mup.DefineConst(parser, "_e", M_E);
    mup.DefineFun1(parser, "asinh", asinh, true);
    mup.DefineFun1(parser, "acosh", acosh, true);
    mup.DefineFun1(parser, "atanh", atanh, true);
    mup.DefineFun2(parser, "pow", pow, true);
}

static muParserHandle_t find_parser(shelf *own, const char *text)
{
    const json_t *number = json_object_get(own->numbers, text);
    if (number)
        return own->parsers[json_integer_value(number)];
    if (own->count == MOST_PARSERS)
        shelf_clear(own);
    char *rewritten = formula_rewrite(text);
    muParserHandle_t parser = rewritten ? mup.Create(muBASETYPE_FLOAT) : NULL;
    if (!parser) {
        free(rewritten);
        return NULL;
    }
    own->parsers[own->count++] = parser;
    define_names(parser, own->place);
    mup.SetExpr(parser, rewritten);
    free(rewritten);
    return json_object_set_new(own->numbers, text, json_integer(own->count - 1)) ? NULL : parser;
}

muParserHandle_t formula_parser(const char *text)
{
    shelf *own = own_shelf();
    return own ? find_parser(own, text) : NULL;
}

double formula_evaluate(const void *text, const double place[6])
{
    shelf *own = own_shelf();
    muParserHandle_t parser = own ? find_parser(own, text) : NULL;
    if (!parser)
        return NAN;
    memcpy(own->place, place, sizeof own->place);
    const double value = mup.Eval(parser);
    return mup.Error(parser) ? NAN : value;
}
