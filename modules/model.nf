include { command } from './support/stages'

// Fetches or converts the model, once for each kind of library.
process MODEL {
    tag "${library}"
    label 'process_single'

    input:
    val library
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    tuple val(library), path('model')

    script:
    """
    ${command(stage, option_files, task.memory)} --library ${library} --outdir model
    """
}
