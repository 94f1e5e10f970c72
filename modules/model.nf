include { command } from './support/stages'

// Fetches or converts the model, once for each kind of library.
process MODEL {
    tag "${library}"
    label 'process_single'
    container { stage.image }

    input:
    val library
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    tuple val(library), path('model')

    script:
    """
    ${command(stage, option_files, task.memory)} ${task.ext.args ?: ''} --library ${library} --outdir model
    """

    stub:
    """
    mkdir model
    echo '{"route": "detector"}' > model/model.json
    """
}
