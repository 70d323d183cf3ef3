/* A scheme laid over a mesh. Every element has a far rule; for a given point, the scheme lists the
 * elements that need a special rule instead, and gives those rules. */
#ifndef HYBEM_SCHEMES_PLANNER_H
#define HYBEM_SCHEMES_PLANNER_H

#include "base/work.h"
#include "hybem/scheme.h"
#include "quadrature/lines.h"
#include "schemes/hybrid/fitted.h"
#include "spaces/space.h"

typedef struct hybem_adaptive hybem_adaptive;

/* A tensor rule, as lines along xi. */
typedef struct {
    int order[2];
    double floor2; /* see hybem_source */
} hybem_far_rule;

/* What a planner will be asked to integrate. */
typedef struct {
    int power;          /* the highest hybem_kernel.power */
    const vec3 *source; /* if not NULL, a point off the surface where the density is singular */
    const bool *active; /* if not NULL, by element: the others are left out */
    bool repeated;      /* the near rows are kept, for many far sums */
    /* Twins get the same far rules, and only the first has near rows for its own elements. */
    bool shared;
} hybem_integrand;

/* Threads may share a planner. */
typedef struct {
    hybem_scheme scheme;
    const hybem_space *space;
    bool shared;
    hybem_far_rule *far; /* by element; of no points where it is left out */
    hybem_rule_cache *rules, *own_rules;
    const hybem_rule *far_table; /* the paper's schemes */
    hybem_adaptive *adaptive;    /* AUTO */
} hybem_planner;

hybem_status hybem_scheme_check(const hybem_scheme *scheme, hybem_error *err);
/* Whether it meets a tolerance on any integrand. */
bool hybem_scheme_is_adaptive(const hybem_scheme *scheme);
/* Points a side of the far rule, roughly, for sizing a job. */
int hybem_scheme_far_order(const hybem_scheme *scheme, int degree, double elements);

/* Borrows the space. */
hybem_status hybem_planner_init(hybem_planner *planner, const hybem_space *space,
                                const hybem_scheme *scheme, hybem_integrand integrand,
                                hybem_stage stage, hybem_error *err);
void hybem_planner_free(hybem_planner *planner);
/* Appends an element's far rule; false when out of memory. */
bool hybem_planner_far_lines(const hybem_planner *planner, int element, hybem_lines *lines);

typedef struct {
    int element;
    const hybem_host *host; /* if the point lies on it */
    /* The rule is the table `spec`, unless it is made for this very point and element. */
    bool adaptive, fitted;
    hybem_rule_spec spec;
} hybem_choice;

typedef struct {
    hybem_rule_spec spec;
    const hybem_rule *rule;
    hybem_rule *owned;
} hybem_remembered_rule;

/* One thread's work on one point at a time. Starts zeroed, and serves one planner. */
typedef struct {
    hybem_choice *choices;
    int count;
    size_t capacity;
    hybem_lines lines;
    hybem_ints elements;
    hybem_fitted fitted;
    hybem_remembered_rule remembered[128];
} hybem_plan;

/* Fills `choices`. */
hybem_status hybem_plan_choose(hybem_plan *plan, const hybem_planner *planner,
                               const hybem_target *target, hybem_error *err);
/* Fills `lines`, valid until the next call. No lines mean that the far rule will do after all. */
hybem_status hybem_plan_rule(hybem_plan *plan, const hybem_planner *planner,
                             const hybem_target *target, const hybem_choice *choice,
                             hybem_error *err);
void hybem_plan_free(hybem_plan *plan);

/* For the schemes themselves. */
bool hybem_plan_add(hybem_plan *plan, hybem_choice choice);
/* The target's host on an element, or NULL. */
const hybem_host *hybem_target_host(const hybem_target *target, int element);

#endif
