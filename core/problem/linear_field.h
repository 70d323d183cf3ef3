/* Fields that are linear in x: a body's modes, and the field far away. */
#ifndef HYBEM_PROBLEM_LINEAR_FIELD_H
#define HYBEM_PROBLEM_LINEAR_FIELD_H

#include "mesh/mesh.h"

typedef struct {
    vec3 constant;
    mat3 gradient;
} hybem_linear_field;

/* The integral of a field against a weight, from that weight's integral and first moment. */
static inline vec3 hybem_linear_integral(const hybem_linear_field *field, double area, vec3 moment)
{
    return v3_step(m3_apply(&field->gradient, moment), area, field->constant);
}

static inline vec3 hybem_linear_at(const hybem_linear_field *field, vec3 x)
{
    return hybem_linear_integral(field, 1, x);
}

static inline double hybem_matrix_dot(const mat3 *a, const mat3 *b)
{
    return v3_dot(a->row[0], b->row[0]) + v3_dot(a->row[1], b->row[1]) +
           v3_dot(a->row[2], b->row[2]);
}

/* Of the coefficients. */
static inline double hybem_linear_dot(const hybem_linear_field *a, const hybem_linear_field *b)
{
    return v3_dot(a->constant, b->constant) + hybem_matrix_dot(&a->gradient, &b->gradient);
}

static inline hybem_linear_field hybem_linear_combination(const hybem_linear_field *fields,
                                                          const double *shares, int count)
{
    hybem_linear_field sum = {0};
    for (int m = 0; m < count; m++) {
        sum.constant = v3_step(sum.constant, shares[m], fields[m].constant);
        for (int i = 0; i < 3; i++)
            sum.gradient.row[i] =
                v3_step(sum.gradient.row[i], shares[m], fields[m].gradient.row[i]);
    }
    return sum;
}

/* The same field as a function of (x - origin) / unit. */
static inline hybem_linear_field hybem_linear_rebased(hybem_linear_field field, vec3 origin,
                                                      double unit)
{
    field.constant = hybem_linear_at(&field, origin);
    for (int i = 0; i < 3; i++)
        field.gradient.row[i] = v3_scale(unit, field.gradient.row[i]);
    return field;
}

/* (x - middle) / size, the argument of a body's modes. */
static inline vec3 hybem_arm(const hybem_body *body, vec3 x)
{
    return v3_scale(1 / body->size, v3_sub(x, body->middle));
}

/* From a function of x - center, as users give and get them, to one of the arm. */
static inline hybem_linear_field hybem_linear_of_arm(hybem_linear_field field,
                                                     const hybem_body *body)
{
    return hybem_linear_rebased(field, v3_sub(body->middle, body->pivot), body->size);
}

#endif
