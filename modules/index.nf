include { command ; quote } from './support/stages'

// Lists the reads in a batch of signal files.
process INDEX {
    tag "${batch}"
    label 'process_single'

    input:
    tuple val(batch), val(origins), path(signal, stageAs: 'signal/?/*')
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    tuple val(batch), path('signal.index.arrow')

    script:
    """
    ${command(stage, option_files, task.memory)} \\
        --signal ${quote(signal)} \\
        --origins ${quote(origins)} \\
        --output signal.index.arrow
    """
}
