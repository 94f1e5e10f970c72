include { command ; diskFor ; quote ; signalWords ; stagedBytes } from './support/stages'

// Lists the reads in a batch of signal files.
process INDEX {
    tag "${batch}"
    label 'process_single'
    container { stage.image }
    disk { diskFor(stagedBytes(files), task.attempt) }

    input:
    tuple val(batch), val(files), path(signal, stageAs: 'signal/?/*')
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    tuple val(batch), path('signal.index.arrow')

    script:
    """
    ${command(stage, option_files, task.memory)} ${task.ext.args ?: ''} \\
        --signal ${signalWords(files, signal)} \\
        --origins ${quote(files*.path)} \\
        --output signal.index.arrow
    """

    stub:
    """
    touch signal.index.arrow
    """
}
