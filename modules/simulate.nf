include { command } from './support/stages'

// A small experiment for the test profile.
process SIMULATE {
    label 'process_single'

    input:
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    path 'simulated/samplesheet.csv'

    script:
    """
    ${command(stage, option_files, task.memory)} --outdir simulated --reads 600 --transcripts 6
    """
}
