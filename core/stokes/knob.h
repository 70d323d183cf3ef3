#ifndef KNOB_H
#define KNOB_H
#include <stdlib.h>
#include <stdio.h>
static inline double knob_get(const char *n, double v){const char*s=getenv(n);return s?atof(s):v;}
#define KNOB(n,v) __extension__({static double kv; static int ks; if(!ks){kv=knob_get("K_" n,v);ks=1;} kv;})
#endif
