include { command ; diskFor ; option ; quote } from './support/stages'

// Writes one sample's reads with their calls in tags.
process EXPORT_BAM {
    tag "${meta.id}"
    label 'process_low'
    container { stage.image }
    // Merging many sorted files takes room for one more copy.
    disk { diskFor(2 * runs*.bytes.sum(0), task.attempt) }

    input:
    tuple val(meta), val(runs), path(reads, stageAs: 'reads/?/*'), path(sample, stageAs: 'samples/*'), path(sheet)
    path reclassified
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    path 'results'

    script:
    """
    ${command(stage, option_files, task.memory)} ${task.ext.args ?: ''} \\
        --sheet ${sheet} --bam-of=${quote(meta.id)} --sample-dirs ${quote(sample)} \\
        ${option('--read-files', reads)} ${option('--barcodes', runs*.barcode)} \\
        ${option('--reclassified', reclassified)} --outdir results/exports
    """

    stub:
    """
    mkdir -p results/exports
    """
}
