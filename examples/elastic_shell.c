/* An elastic shell relaxes in a viscous fluid: a structure's code coupled to libhybem by arrays.
 *
 * The shell is a unit sphere. Each node is held to its place by a spring of stiffness k per area,
 * and has a small displacement d. There is no inertia, so the fluid's force balances the spring's:
 *
 *   f(v) = k weight d,   with v = dd/dt
 *
 * The shell starts shifted, turned and inflated. On a sphere of radius a these have the tractions
 * -3 eta v / (2 a), -3 eta v / a and -4 eta v / a, so each decays at a rate of its own.
 *
 *   cc elastic_shell.c $(pkg-config --cflags --libs hybem) -lm -o elastic_shell */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <hybem/arrays.h>

enum { STEPS = 20, MOST_ITERATIONS = 200, ARRAYS = 7 };
static const double stiffness = 2, end_time = 1, amplitude = 0.01;

typedef struct {
    hybem_coupling *fluid;
    int size; /* three numbers a node */
    double *places, *weights, *displacement;
    double *velocity, *residual, *direction, *product;
} shell;

static void exact_displacement(const double x[3], double time, double d[3])
{
    const double shift = amplitude * exp(-stiffness * time / 1.5);
    const double turn = amplitude * exp(-stiffness * time / 3);
    const double inflation = amplitude * exp(-stiffness * time / 4);
    d[0] = inflation * x[0] - turn * x[1];
    d[1] = inflation * x[1] + turn * x[0];
    d[2] = inflation * x[2] + shift;
}

/* The midpoint rule asks for (-f + k weight dt / 2) v = -k weight d. That matrix is symmetric and
 * positive definite, so conjugate gradients solve it, with the weights as the preconditioner. */
static hybem_status take_step(const shell *s, double dt, hybem_error *err)
{
    double square = 0;
    for (int i = 0; i < s->size; i++) {
        s->velocity[i] = 0;
        s->direction[i] = s->residual[i] = -stiffness * s->displacement[i];
        square += s->weights[i / 3] * s->residual[i] * s->residual[i];
    }
    const double enough = 1e-12 * square;
    for (int turn = 0; turn < MOST_ITERATIONS && square > enough; turn++) {
        const hybem_status status = hybem_coupling_apply(s->fluid, s->direction, s->product, err);
        if (status != HYBEM_OK)
            return status;
        double curvature = 0, next = 0;
        for (int i = 0; i < s->size; i++) {
            s->product[i] =
                stiffness * dt / 2 * s->direction[i] - s->product[i] / s->weights[i / 3];
            curvature += s->weights[i / 3] * s->direction[i] * s->product[i];
        }
        for (int i = 0; i < s->size; i++) {
            s->velocity[i] += square / curvature * s->direction[i];
            s->residual[i] -= square / curvature * s->product[i];
            next += s->weights[i / 3] * s->residual[i] * s->residual[i];
        }
        for (int i = 0; i < s->size; i++)
            s->direction[i] = s->residual[i] + next / square * s->direction[i];
        square = next;
    }
    for (int i = 0; i < s->size; i++)
        s->displacement[i] += dt * s->velocity[i];
    return HYBEM_OK;
}

static hybem_status relax(const shell *s, hybem_error *err)
{
    hybem_coupling_read_nodes(s->fluid,
                              (hybem_node_arrays){.positions = s->places, .weights = s->weights});
    for (int i = 0; i < s->size; i += 3)
        exact_displacement(s->places + i, 0, s->displacement + i);
    for (int step = 0; step < STEPS; step++) {
        const hybem_status status = take_step(s, end_time / STEPS, err);
        if (status != HYBEM_OK)
            return status;
    }
    double worst = 0;
    for (int i = 0; i < s->size; i += 3) {
        double exact[3];
        exact_displacement(s->places + i, end_time, exact);
        for (int c = 0; c < 3; c++)
            worst = fmax(worst, fabs(s->displacement[i + c] - exact[c]));
    }
    printf("nodes %d\nworst error %.1e\n", s->size / 3, worst / amplitude);
    return HYBEM_OK;
}

int main(void)
{
    hybem_problem problem = hybem_problem_default();
    problem.geometry.level = 0;
    problem.geometry.degree = 7;

    shell s = {0};
    hybem_error err = {HYBEM_ERR_MEMORY, "", "out of memory"};
    hybem_status status = hybem_coupling_create(&problem, NULL, &s.fluid, &err);
    if (status == HYBEM_OK) {
        s.size = 3 * hybem_coupling_node_count(s.fluid);
        double *room = calloc(ARRAYS * (size_t)s.size, sizeof *room);
        double **arrays[ARRAYS] = {&s.places,   &s.weights,   &s.displacement, &s.velocity,
                                   &s.residual, &s.direction, &s.product};
        for (size_t k = 0; room && k < ARRAYS; k++)
            *arrays[k] = room + k * s.size;
        status = room ? relax(&s, &err) : HYBEM_ERR_MEMORY;
        free(room);
    }
    hybem_coupling_destroy(s.fluid);
    if (status != HYBEM_OK)
        fprintf(stderr, "elastic_shell: %s\n", err.message);
    return status != HYBEM_OK;
}
