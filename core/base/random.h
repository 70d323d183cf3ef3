/* Numbers that look random, and are the same in every run. */
#ifndef HYBEM_BASE_RANDOM_H
#define HYBEM_BASE_RANDOM_H

#include <stdint.h>

/* From 0 to below 1: the finaliser of SplitMix64. */
static inline double hybem_random(uint64_t key)
{
    key = (key + 1) * 0x9e3779b97f4a7c15U;
    key = (key ^ key >> 30) * 0xbf58476d1ce4e5b9U;
    key = (key ^ key >> 27) * 0x94d049bb133111ebU;
    return (double)((key ^ key >> 31) >> 11) * 0x1p-53;
}

#endif
