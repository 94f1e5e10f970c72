include { command } from './support/stages'

// Decides what leaves and what enters the output folder. It needs only the names of the files.
process PUBLISH {
    label 'process_single'
    container { stage.image }
    cache false

    input:
    tuple val(sources), path(request)
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    tuple val(sources), path('changes.json')

    script:
    """
    ${command(stage, option_files, task.memory)} ${task.ext.args ?: ''} --request ${request} --output changes.json
    """

    stub:
    """
    echo '{"remove": [], "add": []}' > changes.json
    """
}
