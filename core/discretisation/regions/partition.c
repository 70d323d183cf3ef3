#include "discretisation/regions/partition.h"

void hybem_partition_add(hybem_sampler *sampler, hybem_partition *partition,
                         hybem_region_strip piece)
{
    if (HYBEM_RESERVE(partition->pieces, partition->piece_capacity, partition->piece_count + 1))
        partition->pieces[partition->piece_count++] = piece;
    else
        hybem_sampler_out_of_memory(sampler);
}

void hybem_partition_add_misfit(hybem_sampler *sampler, hybem_partition *partition,
                                hybem_misfit misfit)
{
    if (HYBEM_RESERVE(partition->misfits, partition->misfit_capacity, partition->misfit_count + 1))
        partition->misfits[partition->misfit_count++] = misfit;
    else
        hybem_sampler_out_of_memory(sampler);
}

void hybem_partition_free(hybem_partition *partition)
{
    free(partition->pieces);
    free(partition->misfits);
    *partition = (hybem_partition){0};
}
