include { command ; option } from './support/stages'

// Labels every read of a sample and writes its tables.
process MERGE {
    tag "${meta.id}"
    label 'process_low'
    container { stage.image }

    input:
    tuple val(meta), path(split), path(model), path(tails, stageAs: 'parts/?/*'), path(calls, stageAs: 'parts/?/*')
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    tuple val(meta), path('results')

    script:
    """
    ${command(stage, option_files, task.memory)} ${task.ext.args ?: ''} \\
        --split ${split}/split.json --aside ${split}/aside.arrow ${model ? "--model ${model}/model.json" : ''} \\
        ${option('--tails', tails)} \\
        ${option('--calls', calls)} \\
        --outdir results/samples/${meta.id}
    """

    stub:
    """
    mkdir -p results/samples/${meta.id}
    touch results/samples/${meta.id}/{read_classes,nonadenosine_residues}.tsv
    """
}
