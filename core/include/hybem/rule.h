/* Quadrature rules on the master element [-1, 1]^2, and a cache of their tables. */
#ifndef HYBEM_RULE_H
#define HYBEM_RULE_H

#include <stdbool.h>

#include "hybem/error.h"

HYBEM_BEGIN_DECLS

enum { HYBEM_MAX_RULE_ORDER = 1024, HYBEM_MAX_DEGREE = 20, HYBEM_RULE_KEY_SIZE = 96 };

typedef enum {
    /* n x n Gauss-Legendre points, xi fastest. */
    HYBEM_RULE_GAUSS,
    /* p x q equal cells, each with ceil(n/p) x ceil(n/q) Gauss points. If (xi, eta) is not a
     * corner of those cells, the element is cut at that point instead, into up to 2 x 2 cells
     * of ceil(n/2) x ceil(n/2) points. */
    HYBEM_RULE_MODIFIED_GAUSS,
    /* The element is cut at (xi, eta) into up to four rectangles, and each of those into two
     * triangles of n x n points that collapse at the point. */
    HYBEM_RULE_DUFFY,
    /* (p + 1) x (q + 1) Gauss points, with weights that integrate N / r exactly for every
     * polynomial N of degrees p and q, where r is the distance from (xi, eta), outside. */
    HYBEM_RULE_ADJUSTED
} hybem_rule_kind;

/* Members that a kind does not use are ignored. */
typedef struct {
    hybem_rule_kind kind;
    int n, p, q;
    double xi, eta;
} hybem_rule_spec;

typedef struct {
    int count;
    double *points; /* xi0 eta0 xi1 eta1 ... */
    double *weights;
} hybem_rule;

/* Checks the ranges without computing. err->field is "/n", "/p", "/q", "/xi" or "/eta". */
hybem_status hybem_rule_check(const hybem_rule_spec *spec, hybem_error *err);
hybem_status hybem_rule_create(const hybem_rule_spec *spec, hybem_rule **out, hybem_error *err);
/* Accepts NULL. */
void hybem_rule_destroy(hybem_rule *rule);
/* The same text for any two specs that mean the same table, such as "duffy n=6 xi=0 eta=-1". */
void hybem_rule_key(const hybem_rule_spec *spec, char key[HYBEM_RULE_KEY_SIZE]);

/* The spec of the paper's adjusted weights of type 1 to 7. err->field is "/type". */
hybem_status hybem_rule_adjusted_type(int type, hybem_rule_spec *spec, hybem_error *err);

/* Tables by key. Threads may share a cache. */
typedef struct hybem_rule_cache hybem_rule_cache;

typedef struct {
    const char *key;
    const hybem_rule *rule;
    bool computed; /* here, rather than given to hybem_rule_cache_put */
    bool used;     /* by hybem_rule_cache_get */
} hybem_rule_entry;

/* NULL when out of memory. */
hybem_rule_cache *hybem_rule_cache_create(void);
void hybem_rule_cache_destroy(hybem_rule_cache *cache);
/* Copies a stored table in. A key that is present keeps its table. */
hybem_status hybem_rule_cache_put(hybem_rule_cache *cache, const char *key, const hybem_rule *rule,
                                  hybem_error *err);
/* Finds or computes a table, which lives as long as the cache. */
hybem_status hybem_rule_cache_get(hybem_rule_cache *cache, const hybem_rule_spec *spec,
                                  const hybem_rule **out, hybem_error *err);
int hybem_rule_cache_count(const hybem_rule_cache *cache);
/* All zero for an index out of range. */
hybem_rule_entry hybem_rule_cache_entry(const hybem_rule_cache *cache, int index);

HYBEM_END_DECLS

#endif
