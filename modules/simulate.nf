include { command } from './support/stages'

// A small experiment for the test profile.
process SIMULATE {
    label 'process_single'
    container { stage.image }

    input:
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    path 'simulated'

    script:
    """
    ${command(stage, option_files, task.memory)} ${task.ext.args ?: ''} --outdir simulated --reads 600 --transcripts 6
    """

    stub:
    """
    mkdir simulated
    touch simulated/{calls.bam,signal.pod5}
    printf 'sample,reads,pod5\\nstub,calls.bam,signal.pod5\\n' > simulated/samplesheet.csv
    """
}
