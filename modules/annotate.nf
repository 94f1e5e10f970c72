include { command ; quote } from './support/stages'

// Gives every read its transcript or gene.
process ANNOTATE {
    label 'process_low'

    input:
    tuple path(sheet), path(samples, stageAs: 'samples/*')
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    path 'annotated'

    script:
    """
    ${command(stage, option_files, task.memory)} \\
        --sheet ${sheet} --sample-dirs ${quote(samples)} --outdir annotated
    """
}
