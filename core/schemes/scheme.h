/* What a quadrature scheme provides. Every element has a far rule; for a given point, the scheme
 * lists the elements that need a special rule instead, and gives those rules. planner.c has the
 * table of the schemes, and is the only caller of their functions. */
#ifndef HYBEM_SCHEMES_SCHEME_H
#define HYBEM_SCHEMES_SCHEME_H

#include "base/work.h"
#include "hybem/scheme.h"
#include "quadrature/lines.h"
#include "spaces/space.h"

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
    /* Congruent bodies get the same far rules, and only the first has near rows for its own
     * elements. */
    bool shared;
} hybem_integrand;

typedef struct hybem_scheme_row hybem_scheme_row;

/* A scheme laid over a mesh. Threads may share it. */
typedef struct {
    const hybem_scheme_row *row;
    hybem_scheme scheme;
    const hybem_space *space;
    bool shared;
    hybem_far_rule *far;         /* by element; of no points where it is left out */
    const hybem_rule *far_table; /* if not NULL, it stands for the Gauss points of all far rules */
    void *state;                 /* the scheme's own */
} hybem_planner;

/* An element that needs a special rule. */
typedef struct {
    int element;
    const hybem_host *host; /* if the point lies on it */
    /* For a scheme that is not adaptive: the rule's table, and whether its weights are fitted to
     * this very point and element. */
    hybem_rule_spec spec;
    bool fitted;
} hybem_choice;

/* One thread's work on one point at a time. Starts zeroed, and serves one planner. */
typedef struct {
    hybem_choice *choices;
    int count;
    size_t capacity;
    hybem_lines lines;
    hybem_ints elements; /* for the scheme to use */
    /* The scheme's own. Whoever sets it sets the function that frees it. */
    void *state;
    void (*free_state)(void *state);
} hybem_plan;

struct hybem_scheme_row {
    const char *name;
    bool adaptive; /* it meets a tolerance on any integrand */
    hybem_status (*check)(const hybem_scheme *scheme, hybem_error *err);
    /* Points a side of the far rule, roughly, for sizing a job. */
    int (*far_order)(const hybem_scheme *scheme, int degree, double elements);
    /* Fills in the planner's far rules and its state. `release` frees that, also after a failure.
     */
    hybem_status (*prepare)(hybem_planner *planner, hybem_integrand integrand, hybem_stage stage,
                            hybem_error *err);
    void (*release)(void *state);
    /* Adds the point's choices to an empty plan; false when out of memory. */
    bool (*choose)(const hybem_planner *planner, const hybem_target *target, hybem_plan *plan);
    /* Adds one choice's rule to the plan's empty lines, or none if the far rule will do after all.
     */
    hybem_status (*rule)(const hybem_planner *planner, const hybem_target *target,
                         const hybem_choice *choice, hybem_plan *plan, hybem_error *err);
};

/* False when out of memory. */
static inline bool hybem_plan_add(hybem_plan *plan, hybem_choice choice)
{
    if (!HYBEM_RESERVE(plan->choices, plan->capacity, plan->count + 1))
        return false;
    plan->choices[plan->count++] = choice;
    return true;
}

/* The target's host on an element, or NULL. */
static inline const hybem_host *hybem_target_host(const hybem_target *target, int element)
{
    for (int h = 0; h < target->host_count; h++)
        if (target->hosts[h].element == element)
            return &target->hosts[h];
    return NULL;
}

#endif
