include { command ; diskFor ; quote } from './support/stages'

// Aligns one run's reads with minimap2. Tables and aligned files pass through.
process ALIGN {
    tag "${run}"
    label 'process_medium'
    container { stage.image }
    // minimap2 indexes the reference in memory, at several bytes a base; gzip packs four bases in a byte.
    memory { (2.GB + 1.B * 6 * stage.bytes * (option_files.toString().endsWith('.gz') ? 4 : 1)) * task.attempt }
    disk { diskFor(bytes + stage.bytes, task.attempt) }

    input:
    tuple val(run), val(bytes), path(reads, stageAs: 'reads/*')
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    tuple val(run), path('aligned'), emit: reads
    path 'minimap2.version', emit: version, optional: true

    script:
    """
    if command -v minimap2 > /dev/null; then minimap2 --version > minimap2.version; fi
    ${command(stage, option_files, task.memory)} ${task.ext.args ?: ''} \\
        --reads ${quote(reads)} \\
        --threads ${task.cpus} --copy --output aligned
    """

    stub:
    """
    mkdir aligned
    """
}
