#include "kinds/table.h"

#include "base/text.h"
#include "request/field/value.h"

const job_kind *const job_kinds[] = {
    &solve_kind, &resistance_kind, &quadrature_kind, &rule_kind, &kernel_kind, &study_kind, NULL,
};

enum { KIND_COUNT = sizeof job_kinds / sizeof(const job_kind *) - 1 };

const job_kind *kind_of_document(const json_t *document, failure *why)
{
    field_choice names[KIND_COUNT + 1] = {{0}};
    for (int k = 0; k < KIND_COUNT; k++)
        names[k] = (field_choice){job_kinds[k]->name, k};
    const field entry = {.type = FIELD_CHOICE, .choices = names};
    const json_t *name = json_object_get(document, "kind");
    int chosen = 0;
    return !name || field_read_value(&entry, name, &chosen, "/kind", why) ? job_kinds[chosen]
                                                                          : NULL;
}

const field *kinds_find_field(const char *pointer)
{
    const field *entry = NULL;
    for (int k = 0; k < KIND_COUNT && !entry; k++)
        entry = field_find(job_kinds[k]->fields, pointer);
    return entry;
}

void kinds_explain_refusal(failure *why)
{
    const char *owners[KIND_COUNT];
    int count = 0;
    for (int k = 0; why->fault == FAULT_NAME && k < KIND_COUNT; k++)
        if (field_find(job_kinds[k]->fields, why->pointer))
            owners[count++] = job_kinds[k]->name;
    if (count == 0)
        return;
    field_refuse(why, why->pointer, "applies only to a job of kind \"%s\"", owners[0]);
    for (int k = 1; k < count; k++)
        text_append(why->detail, sizeof why->detail, "%s\"%s\"", k + 1 < count ? ", " : " or ",
                    owners[k]);
    text_append(why->detail, sizeof why->detail, ". Leave it out.");
    failure_classify(why, FAULT_COMBINATION);
}
