include { command ; diskFor ; quote } from './support/stages'

// Downloads reads whose URL is signed or holds a login. Nextflow would write that into its log.
process FETCH {
    tag "${run}"
    label 'process_single'
    container { stage.image }
    disk { diskFor(bytes, task.attempt) }

    input:
    tuple val(run), val(bytes), val(url)
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    tuple val(run), val(bytes), path('reads/*/*')

    script:
    """
    ${command(stage, option_files, task.memory)} ${task.ext.args ?: ''} \\
        --url ${quote(url)} --outdir reads
    """

    stub:
    """
    mkdir -p reads/stub
    touch reads/stub/reads.bam
    """
}
