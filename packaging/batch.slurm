#!/bin/bash
# One shard of `brepair batch` for each task of a Slurm job array, which must count in steps of 1:
#
#   sbatch --array=1-20 --cpus-per-task=4 --mem-per-cpu=4G batch.slurm parts -o solids [FLAG...]
#
# Every node must see brepair, the inputs and the output folder. Submit it again to do what a time limit cut short.
#SBATCH --job-name=brepair
#SBATCH --output=brepair-%A-%a.log
set -euo pipefail

: "${SLURM_ARRAY_TASK_ID:?submit this script with sbatch --array=1-N}"
shard=$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN + 1))
if ((SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN + 1 != SLURM_ARRAY_TASK_COUNT)); then
    echo "$0: the array must be one range without gaps, such as --array=1-20" >&2
    exit 2
fi

flags=(--shard "$shard/$SLURM_ARRAY_TASK_COUNT" --jobs "${SLURM_CPUS_PER_TASK:-1}" --threads 1)
# With a limit for each file below the task's own, a large file stops alone. The tenth is for what it takes between looks.
if [[ -n ${SLURM_MEM_PER_CPU:-} && " $* " != *" --memory"[\ =]* ]]; then
    flags+=(--memory "$((SLURM_MEM_PER_CPU * 9 / 10))")
fi
exec "${BREPAIR:-brepair}" batch "${flags[@]}" "$@"
