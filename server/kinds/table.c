#include "kinds/table.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "request/field/value.h"

/* The first of each is the default. */
static const job_kind *const kinds[] = {
    &solve_kind, &resistance_kind, &capacitance_kind, &quadrature_kind,
    &rule_kind,  &kernel_kind,     &study_kind,
};
static const physics *const all_physics[] = {&stokes_physics, &laplace_physics};

enum {
    KIND_COUNT = sizeof kinds / sizeof(const job_kind *),
    PHYSICS_COUNT = sizeof all_physics / sizeof(const physics *)
};

/* NULL if the kind is for another physics. */
static const field *fields_of(const job_kind *kind, const physics *own)
{
    if (kind->physics && kind->physics != own)
        return NULL;
    return kind->fields ? kind->fields : own->solve_fields;
}

/* Appends the k-th of `count` names to a sentence: a, b or c. */
static void append_choice(failure *why, const char *quote, const char *name, int k, int count)
{
    const char *joint = k + 1 < count ? ", " : " or ";
    text_append(why->detail, sizeof why->detail, "%s%s%s%s", k ? joint : "", quote, name, quote);
}

/* Appends the kinds that have this field in this physics, or in any if that is NULL. Gives their
 * number. */
static int append_kinds(failure *why, const char *pointer, const physics *own)
{
    const char *names[KIND_COUNT];
    int count = 0;
    for (int k = 0; k < KIND_COUNT; k++) {
        bool has = false;
        for (int p = 0; p < PHYSICS_COUNT; p++)
            has |= (!own || own == all_physics[p]) &&
                   field_find(fields_of(kinds[k], all_physics[p]), pointer);
        if (has)
            names[count++] = kinds[k]->name;
    }
    for (int k = 0; k < count; k++)
        append_choice(why, "\"", names[k], k, count);
    return count;
}

/* Leaves *chosen as it is if the name is NULL. */
static bool choose(const field_choice *names, const json_t *name, int *chosen, const char *pointer,
                   failure *why)
{
    const field entry = {.type = FIELD_CHOICE, .choices = names};
    return !name || field_read_value(&entry, name, chosen, pointer, why);
}

static bool choose_physics(const json_t *given, job_form *form, failure *why)
{
    field_choice names[PHYSICS_COUNT + 1] = {{0}};
    int chosen = 0;
    for (int p = 0; p < PHYSICS_COUNT; p++) {
        names[p] = (field_choice){all_physics[p]->name, p};
        chosen = all_physics[p] == form->kind->physics ? p : chosen;
    }
    if (given && !json_is_object(given))
        return field_refuse_value(why, "/physics", "an object, such as {\"name\": \"laplace\"}",
                                  given);
    if (!choose(names, json_object_get(given, "name"), &chosen, "/physics/name", why))
        return false;
    form->physics = all_physics[chosen];
    form->fields = fields_of(form->kind, form->physics);
    if (form->fields)
        return true;
    field_refuse(why, "/physics", "does not go with a job of kind \"%s\". For %s, use the kind ",
                 form->kind->name, form->physics->title);
    append_kinds(why, "/physics", form->physics);
    text_append(why->detail, sizeof why->detail, ".");
    return failure_classify(why, FAULT_COMBINATION);
}

bool job_form_choose(const json_t *document, job_form *form, failure *why)
{
    field_choice names[KIND_COUNT + 1] = {{0}};
    for (int k = 0; k < KIND_COUNT; k++)
        names[k] = (field_choice){kinds[k]->name, k};
    int chosen = 0;
    if (!choose(names, json_object_get(document, "kind"), &chosen, "/kind", why))
        return false;
    form->kind = kinds[chosen];
    return choose_physics(json_object_get(document, "physics"), form, why);
}

/* The fields beside the one at this pointer, or NULL at the top level. */
static const field *fields_beside(const field *fields, const char *pointer)
{
    char parent[POINTER_SIZE];
    snprintf(parent, sizeof parent, "%s", pointer);
    const field *owner = NULL;
    for (char *slash = NULL; !owner && (slash = strrchr(parent, '/'));) {
        *slash = '\0';
        owner = field_find(fields, parent);
    }
    return owner ? owner->fields : NULL;
}

static void refuse_other_physics(const job_form *form, const physics *other, failure *why)
{
    const field *instead = fields_beside(form->fields, why->pointer);
    field_refuse(
        why, why->pointer, "applies only to %s, with \"physics\": {\"name\": \"%s\"}. For %s, %s",
        other->title, other->name, form->physics->title, instead ? "use " : "leave it out");
    int count = 0;
    while (instead && instead[count].name)
        count++;
    for (int k = 0; k < count; k++)
        append_choice(why, "", instead[k].name, k, count);
    text_append(why->detail, sizeof why->detail, ".");
    failure_classify(why, FAULT_COMBINATION);
}

void job_form_explain(const job_form *form, failure *why)
{
    if (why->fault != FAULT_NAME)
        return;
    const bool has_physics = field_find(form->fields, "/physics") != NULL;
    failure other_kinds;
    field_refuse(&other_kinds, why->pointer, "applies only to a job of kind ");
    if (append_kinds(&other_kinds, why->pointer, has_physics ? form->physics : NULL) > 0) {
        *why = other_kinds;
        text_append(why->detail, sizeof why->detail, ". Leave it out.");
        failure_classify(why, FAULT_COMBINATION);
        return;
    }
    for (int p = 0; p < PHYSICS_COUNT && why->fault == FAULT_NAME; p++)
        if (field_find(all_physics[p]->solve_fields, why->pointer))
            refuse_other_physics(form, all_physics[p], why);
}

const field *kinds_find_field(const char *pointer)
{
    const field *entry = NULL;
    for (int k = 0; k < KIND_COUNT; k++)
        for (int p = 0; p < PHYSICS_COUNT && !entry; p++)
            entry = field_find(fields_of(kinds[k], all_physics[p]), pointer);
    return entry;
}

const plottable *kinds_plottable(int index)
{
    if (index < PHYSICS_COUNT)
        return &all_physics[index]->plots;
    return index < PHYSICS_COUNT + KIND_COUNT ? &kinds[index - PHYSICS_COUNT]->plots : NULL;
}
