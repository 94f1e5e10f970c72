include { command ; quote } from './support/stages'

// Cuts a sample's reads into chunks, each tied to the few signal files that hold it.
process SPLIT {
    tag "${meta.id}"
    label 'process_low'

    input:
    tuple val(meta), val(runs), path(reads, stageAs: 'reads/?/*'), path(indexes, stageAs: 'indexes/?/*')
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    tuple val(meta), path('split')

    script:
    """
    ${command(stage, option_files, task.memory)} \\
        --sample=${quote(meta.name)} ${quote(runs.arguments)} \\
        --reads ${quote(reads)} \\
        --index ${quote(indexes)} \\
        --outdir split
    """
}
