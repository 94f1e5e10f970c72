include { command ; option ; quote } from './support/stages'

// Writes every export but the BAM files.
process EXPORT {
    label 'process_low'
    container { stage.image }

    input:
    tuple path(sheet), path(samples, stageAs: 'samples/*')
    path analysis
    path reclassified
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    path 'results'

    script:
    """
    ${command(stage, option_files, task.memory)} ${task.ext.args ?: ''} \\
        --sheet ${sheet} --sample-dirs ${quote(samples)} --analysis ${analysis} \\
        ${option('--reclassified', reclassified)} --outdir results/exports
    """

    stub:
    """
    mkdir -p results/exports
    """
}
