include { command ; quote } from './support/stages'

// Labels every read of a sample and writes its tables.
process MERGE {
    tag "${meta.id}"
    label 'process_low'

    input:
    tuple val(meta), path(split), path(model), path(tails, stageAs: 'parts/?/*'), path(calls, stageAs: 'parts/?/*')
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    tuple val(meta), path('results/**')

    script:
    """
    ${command(stage, option_files, task.memory)} \\
        --split ${split}/split.json --aside ${split}/aside.arrow --model ${model}/model.json \\
        --tails ${quote(tails)} \\
        --calls ${quote(calls)} \\
        --outdir results/samples/${meta.id}
    """
}
