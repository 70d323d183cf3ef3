/* The first mesh's form and size, without making it. */
#ifndef HYBEM_PROBLEM_FORECAST_H
#define HYBEM_PROBLEM_FORECAST_H

#include "bodies/placement.h"
#include "problem/model.h"
#include "schemes/planner.h"

/* Panels can be refined one by one, and can hold given data. The paper's schemes need splines. */
bool hybem_model_uses_panels(const hybem_model *model);
/* A body's geometry in the first mesh. Toward a tolerance, a built-in shape takes an exact form. */
hybem_geometry hybem_starting_geometry(const hybem_model *model, int body, bool panels);
/* Of a body's first panels toward a tolerance, given their number. */
int hybem_starting_degree(const hybem_model *model, const hybem_forecast *surface);
/* Of a body's first mesh. Checks the geometry. */
hybem_status hybem_body_forecast(const hybem_model *model, int body, bool panels,
                                 hybem_forecast *forecast, hybem_error *err);
/* The same of all bodies together. */
hybem_status hybem_model_forecast(const hybem_model *model, hybem_forecast *forecast,
                                  hybem_error *err);

#endif
