include { command } from './support/stages'

// Runs the model on a chunk's windows and does nothing else, so that it can sit on a GPU node.
process CLASSIFY {
    tag "${chunk}"
    label 'process_single'
    label 'process_gpu'
    container { stage.image }

    input:
    tuple val(chunk), path(windows), path(model)
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    tuple val(chunk), path('calls.arrow')

    script:
    """
    ${command(stage, option_files, task.memory)} ${task.ext.args ?: ''} \\
        --windows ${windows} --model-dir ${model} --threads ${task.cpus} --output calls.arrow
    """

    stub:
    """
    touch calls.arrow
    """
}
