include { command ; quote } from './support/stages'

// Removes calls that pile up next to the transcript body.
process RECLASSIFY {
    label 'process_low'
    container { stage.image }

    input:
    tuple path(sheet), path(samples, stageAs: 'samples/*')
    path annotated
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    path 'results'

    script:
    """
    ${command(stage, option_files, task.memory)} ${task.ext.args ?: ''} \\
        --sheet ${sheet} --sample-dirs ${quote(samples)} --annotated ${annotated} \\
        --outdir results/analysis/reclassified
    """

    stub:
    """
    mkdir -p results/analysis/reclassified
    """
}
