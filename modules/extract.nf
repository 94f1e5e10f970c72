include { command ; diskFor ; signalWords ; stagedBytes } from './support/stages'

// Cuts candidate windows from a chunk's tails. It is given the chunk's own signal files alone.
process EXTRACT {
    tag "${chunk}"
    label 'process_low'
    container { stage.image }
    disk { diskFor(stagedBytes(files), task.attempt) }

    input:
    tuple val(chunk), path(reads), path(model), val(route), val(files), path(signal, stageAs: 'signal/?/*')
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    tuple val(chunk), path('tails.arrow'), emit: tails
    tuple val(chunk), path('windows.arrow'), emit: windows

    script:
    """
    ${command(stage, option_files, task.memory)} ${task.ext.args ?: ''} \\
        --chunk ${reads} \\
        --signal ${signalWords(files, signal)} \\
        --route ${route} --model-dir ${model} --tails tails.arrow --windows windows.arrow
    """

    stub:
    """
    touch tails.arrow windows.arrow
    """
}
