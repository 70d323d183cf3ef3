/* muparser, loaded at the first formula: it brings in libstdc++, which other jobs do without. */
#ifndef SERVER_REQUEST_FORMULA_MUPARSER_H
#define SERVER_REQUEST_FORMULA_MUPARSER_H

#include <muParserDLL.h>

#define MUP_FUNCTIONS(X)                                                                           \
    X(ClearConst);                                                                                 \
    X(Create);                                                                                     \
    X(DefineConst);                                                                                \
    X(DefineFun1);                                                                                 \
    X(DefineFun2);                                                                                 \
    X(DefineVar);                                                                                  \
    X(Error);                                                                                      \
    X(Eval);                                                                                       \
    X(GetErrorCode);                                                                               \
    X(GetErrorPos);                                                                                \
    X(GetExprVarNum);                                                                              \
    X(Release);                                                                                    \
    X(SetExpr)

#define MUP_MEMBER(name) __typeof__ (&mup##name)(name)
typedef struct {
    MUP_FUNCTIONS(MUP_MEMBER);
} mup_library;

extern mup_library mup;

/* Of muparser's error codes, which only its C++ headers name. */
enum {
    MUP_UNKNOWN_TOKEN = 1,
    MUP_EARLY_END = 2,
    MUP_MISSING_BRACKET = 11,
    MUP_TOO_MANY_ARGUMENTS = 14,
    MUP_TOO_FEW_ARGUMENTS = 15,
    MUP_EMPTY = 25,
    MUP_MISSING_ELSE = 33
};

/* NULL, or why it failed. The first call must not race with another. */
const char *mup_load(void);

#endif
