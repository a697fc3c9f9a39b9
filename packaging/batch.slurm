#!/bin/bash
# One shard of `brepair batch` for each task of a Slurm job array:
#
#   sbatch --array=1-20 --cpus-per-task=4 --mem=16G batch.slurm parts -o solids [FLAG...]
#
# Every node must see brepair, the inputs and the output folder. Submit it again to do what a time limit cut short:
# all of it, or only some tasks, as with --array=7,12.
#SBATCH --job-name=brepair
#SBATCH --output=brepair-%A-%a.log
set -euo pipefail

: "${SLURM_ARRAY_TASK_ID:?submit this script with sbatch --array=1-N}"
folder='' previous=''
for word in "$@"; do
    [[ $previous != -o && $previous != --output ]] || folder=$word
    [[ $word != --output=* ]] || folder=${word#*=}
    previous=$word
done
: "${folder:?name the folder to write to with -o}"

# A whole array counts from 0 or 1 without gaps, and is noted among the outputs. Any other repeats tasks of that one.
note=$folder/.brepair/slurm-array
first=$SLURM_ARRAY_TASK_MIN last=$SLURM_ARRAY_TASK_MAX
if ((first <= 1 && last - first + 1 == SLURM_ARRAY_TASK_COUNT)) && [[ $first != "$last" || ! -f $note ]]; then
    mkdir -p "${note%/*}"
    echo "$first $last" >"$note.$SLURM_ARRAY_TASK_ID"
    mv "$note.$SLURM_ARRAY_TASK_ID" "$note"
elif [[ -f $note ]]; then
    read -r first last <"$note"
else
    echo "$0: the first array for $folder must count from 0 or 1 without gaps, such as --array=1-20" >&2
    exit 2
fi
if ((SLURM_ARRAY_TASK_ID < first || SLURM_ARRAY_TASK_ID > last)); then
    echo "$0: task $SLURM_ARRAY_TASK_ID is not of the array $first-$last that $folder was begun with" >&2
    exit 2
fi

jobs=${SLURM_CPUS_PER_TASK:-1}
flags=(--shard "$((SLURM_ARRAY_TASK_ID - first + 1))/$((last - first + 1))" --jobs "$jobs" --threads 1)
# With a limit for each file below the task's own, a large file stops alone. The tenth is for what it takes between looks.
share=${SLURM_MEM_PER_CPU:-$((${SLURM_MEM_PER_NODE:-0} / jobs))}
if ((share > 0)) && [[ " $* " != *" --memory"[\ =]* ]]; then
    flags+=(--memory "$((share * 9 / 10))")
fi
exec "${BREPAIR:-brepair}" batch "${flags[@]}" "$@"
