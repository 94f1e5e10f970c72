include { command ; quote } from './support/stages'

// Cuts candidate windows from a chunk's tails. It is given the chunk's own signal files alone.
process EXTRACT {
    tag "${chunk}"
    label 'process_low'

    input:
    tuple val(chunk), path(reads), path(signal, stageAs: 'signal/?/*'), val(route)
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    tuple val(chunk), path('tails.arrow'), emit: tails
    tuple val(chunk), path('windows.arrow'), emit: windows

    script:
    """
    ${command(stage, option_files, task.memory)} \\
        --chunk ${reads} \\
        --signal ${quote(signal)} \\
        --route ${route} --tails tails.arrow --windows windows.arrow
    """
}
