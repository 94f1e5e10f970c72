include { diskFor ; quote } from './support/stages'

// Runs the user's own Dorado on a batch of POD5 files.
process BASECALL {
    tag "${batch}"
    label 'process_basecall'
    label 'process_gpu'
    container { stage.image }
    disk { diskFor(files*.bytes.sum(), task.attempt) }
    // With no scheduler to share out the GPUs, each Dorado would take them all.
    maxForks workflow.session.config.navigate('process.executor') in [null, 'local'] ? 1 : 1000

    input:
    tuple val(batch), val(bytes), val(files), path(signal, stageAs: 'pod5/?/*')
    val flags
    tuple val(stage), path(model, stageAs: 'model/*')

    output:
    tuple val(batch), val(bytes), path('calls.bam')

    script:
    """
    ${quote(stage.options.dorado ?: 'dorado')} basecaller ${quote(model ?: stage.options.basecall)} pod5 \\
        ${quote(flags)} ${task.ext.args ?: ''} > calls.bam
    """

    stub:
    """
    touch calls.bam
    """
}
