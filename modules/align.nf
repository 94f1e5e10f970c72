include { asPath } from './support/files'
include { command ; quote } from './support/stages'

// Roughly: gzip packs a FASTA file to about a quarter.
def basesIn(reference) {
    reference ? asPath(reference).size() * (reference.endsWith('.gz') ? 4 : 1) : 0
}

// Aligns one run's reads with minimap2. Tables and aligned files pass through.
process ALIGN {
    tag "${run}"
    label 'process_medium'
    // minimap2 indexes the reference in memory, at several bytes a base.
    memory { (2.GB + 1.B * 6 * bases) * task.attempt }

    input:
    tuple val(run), path(reads, stageAs: 'reads/*')
    val bases
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    tuple val(run), path('aligned'), emit: reads
    path 'minimap2.version', emit: version, optional: true

    script:
    """
    if command -v minimap2 > /dev/null; then minimap2 --version > minimap2.version; fi
    ${command(stage, option_files, task.memory)} \\
        --reads ${quote(reads)} \\
        --threads ${task.cpus} --copy --output aligned
    """
}
