include { command ; diskFor ; quote ; signalWords } from './support/stages'

// Lists the reads in a batch of signal files.
process INDEX {
    tag "${batch}"
    label 'process_single'
    container { stage.image }
    disk { diskFor(files.sum(0L) { entry -> entry.inPlace && entry.path =~ '(?i)[.]pod5(#|$)' ? 0 : entry.bytes }, task.attempt) }

    input:
    tuple val(batch), val(files), path(signal, stageAs: 'signal/?/*')
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    tuple val(batch), path('signal.index.arrow'), emit: index
    // Whole copies of what is at a URL and cannot be read by byte ranges.
    path 'copies/*/*', emit: copies, optional: true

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
