/* Boundary conditions that the problem's exact fields satisfy. */
#include <stdio.h>

#include "families.h"

/* The solver asks for a vector's three components one after the other, from the first. */
static exact_surface_value value_at(const exact_formula_user *user, const double place[6])
{
    static _Thread_local struct {
        const exact_body *body;
        vec3 x;
        exact_surface_value value;
    } last;
    const vec3 x = v3_load(place);
    if (user->index == 0 || last.body != user->body || v3_distance(last.x, x) != 0) {
        last.body = user->body;
        last.x = x;
        last.value = user->body->problem->field(user->body, x, v3_load(place + 3));
    }
    return last.value;
}

static double velocity(const void *user, const double place[6])
{
    const exact_formula_user *own = user;
    return value_at(own, place).velocity.at[own->index];
}

static double slip(const void *user, const double place[6])
{
    const exact_formula_user *own = user;
    return velocity(user, place) -
           exact_motion_at(&own->body->answer.motion, v3_load(place)).at[own->index];
}

static double traction(const void *user, const double place[6])
{
    const exact_formula_user *own = user;
    return value_at(own, place).traction.at[own->index];
}

static double in_region(const void *user, const double place[6])
{
    const exact_formula_user *own = user;
    return exact_region_of_place(own->body->shape, &own->body->partition, place) == own->index;
}

hybem_surface_vector exact_formulas(exact_body *body,
                                    double (*evaluate)(const void *user, const double place[6]))
{
    hybem_surface_vector vector = {0};
    for (int c = 0; c < 3; c++) {
        body->users[c] = (exact_formula_user){body, c};
        vector.formula[c] = (hybem_formula){evaluate, &body->users[c]};
    }
    return vector;
}

static void give_all_over(exact_body *body, bool gives_traction)
{
    const hybem_surface_vector given = exact_formulas(body, gives_traction ? traction : velocity);
    body->boundary->kind = gives_traction ? HYBEM_BOUNDARY_TRACTION : HYBEM_BOUNDARY_RIGID;
    for (int c = 0; c < 3; c++)
        (gives_traction ? body->boundary->traction.formula : body->boundary->velocity_formula)[c] =
            given.formula[c];
}

static void draw_regions(exact_body *body, exact_random *random)
{
    const exact_region_plan plan = exact_region_plan_draw(body->shape, random);
    body->partition = plan.partition;
    const int last = body->partition.borders;
    char letters[EXACT_MAX_REGIONS + 1] = "";
    for (int r = 0; r <= last; r++) {
        const bool gives_traction = plan.neumann[r];
        letters[r] = gives_traction ? 't' : 'v';
        body->regions[r] =
            (hybem_region){NULL,
                           {in_region, &body->users[r]},
                           gives_traction,
                           exact_formulas(body, gives_traction ? traction : velocity)};
    }
    *body->boundary = (hybem_boundary){HYBEM_BOUNDARY_REGIONS, .regions = body->regions,
                                       .region_count = last + 1};
    if (plan.last == EXACT_AS_THE_REST)
        body->regions[last].where = (hybem_formula){0};
    if (plan.last == EXACT_AS_THE_BODY) {
        body->boundary->region_count--;
        give_all_over(body, plan.neumann[last]);
    }
    snprintf(body->condition, EXACT_CONDITION_SIZE, "regions %s %s", letters, plan.name);
}

void exact_condition_draw(exact_body *body, exact_random *random, exact_condition condition)
{
    static const char *const names[] = {"velocity", "driven", "free", "traction"};
    if (condition == EXACT_REGIONS) {
        draw_regions(body, random);
        return;
    }
    snprintf(body->condition, EXACT_CONDITION_SIZE, "%s", names[condition]);
    if (condition == EXACT_VELOCITY || condition == EXACT_TRACTION) {
        give_all_over(body, condition == EXACT_TRACTION);
        return;
    }
    body->boundary->kind = condition == EXACT_FREE ? HYBEM_BOUNDARY_FREE : HYBEM_BOUNDARY_RIGID;
    body->boundary->slip = exact_formulas(body, slip);
}

void exact_condition_set_rigid(exact_body *body, bool free_body)
{
    const exact_answer *answer = &body->answer;
    hybem_boundary *boundary = body->boundary;
    boundary->kind = free_body ? HYBEM_BOUNDARY_FREE : HYBEM_BOUNDARY_RIGID;
    body->motion_given = !free_body;
    if (free_body) {
        v3_store(boundary->force, v3_scale(-1, answer->force));
        v3_store(boundary->torque, v3_scale(-1, answer->torque));
    } else {
        v3_store(boundary->velocity, answer->motion.velocity);
        v3_store(boundary->angular_velocity, answer->motion.spin);
    }
}

bool exact_condition_gives(const exact_body *body, bool gives_traction)
{
    const hybem_boundary *boundary = body->boundary;
    for (int r = 0; r < boundary->region_count; r++)
        if (boundary->regions[r].traction == gives_traction)
            return true;
    return boundary->kind == (gives_traction ? HYBEM_BOUNDARY_TRACTION : HYBEM_BOUNDARY_RIGID);
}
