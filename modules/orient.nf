include { command } from './support/stages'

// Tells poly(A) from poly(T) reads in a chunk of cDNA.
process ORIENT {
    tag "${chunk}"
    label 'process_single'
    container { stage.image }
    // Shows the early warning that few reads can be oriented.
    debug true

    input:
    tuple val(chunk), path(reads)
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    tuple val(chunk), path('oriented.reads.arrow')

    script:
    """
    ${command(stage, option_files, task.memory)} ${task.ext.args ?: ''} \\
        --chunk ${reads} --output oriented.reads.arrow 2>&1
    """

    stub:
    """
    touch oriented.reads.arrow
    """
}
