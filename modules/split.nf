include { command ; diskFor ; option ; quote } from './support/stages'

// Cuts a sample's reads into chunks, each tied to the few signal files that hold it.
process SPLIT {
    tag "${meta.id}"
    label 'process_low'
    container { stage.image }
    disk { diskFor(runs*.bytes.sum(0), task.attempt) }

    input:
    tuple val(meta), val(flags), val(runs), path(reads, stageAs: 'reads/?/*'), path(indexes, stageAs: 'indexes/?/*'), path(other_files)
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    tuple val(meta), path('split')

    script:
    """
    ${command(stage, option_files, task.memory)} ${task.ext.args ?: ''} \\
        ${quote(flags)} \\
        ${option('--reads', reads)} ${option('--barcodes', runs*.barcode)} \\
        ${option('--index', indexes)} ${option('--other-files', other_files)} \\
        --outdir split
    """

    stub:
    """
    mkdir split
    touch split/chunk.reads.arrow
    echo '{"library": "${meta.library ?: 'drs'}", "chunks": [${indexes ? '{"name": "chunk", "signal": []}' : ''}]}' > split/split.json
    """
}
