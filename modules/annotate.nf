include { command ; quote } from './support/stages'

// Gives every read its transcript or gene.
process ANNOTATE {
    label 'process_low'
    container { stage.image }

    input:
    tuple path(sheet), path(samples, stageAs: 'samples/*')
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    path 'annotated'

    script:
    """
    ${command(stage, option_files, task.memory)} ${task.ext.args ?: ''} \\
        --sheet ${sheet} --sample-dirs ${quote(samples)} --outdir annotated
    """

    stub:
    """
    mkdir annotated
    """
}
