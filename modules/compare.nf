include { command ; option ; quote } from './support/stages'

// Summarises the samples and tests the conditions.
process COMPARE {
    label 'process_low'
    container { stage.image }

    input:
    tuple path(sheet), path(samples, stageAs: 'samples/*')
    path annotated
    path reclassified
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    path 'results'

    script:
    """
    ${command(stage, option_files, task.memory)} ${task.ext.args ?: ''} \\
        --sheet ${sheet} --sample-dirs ${quote(samples)} --annotated ${annotated} \\
        ${option('--reclassified', reclassified)} --outdir results/analysis
    """

    stub:
    """
    mkdir -p results/analysis
    """
}
