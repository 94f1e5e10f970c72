include { command ; option } from './support/stages'

// The values of the options are in launch.json, so that all the wrong ones are named at once.
// Nextflow would show only the end of a failed task's output, so faults go to a file instead.
def check(stage, optionFiles, sheet, args) {
    """
    mkdir verdict
    ${command(stage + [options: [:]], optionFiles, null)} ${args ?: ''} \\
        --launch launch.json ${option('--input', sheet)} --output verdict/samples.json \\
        2> verdict/log || status=\$?
    case \${status:-0} in
        0) ;;
        2) mv verdict/log verdict/problems ;;
        *) cat verdict/log >&2; exit \$status ;;
    esac
    """
}

// Checks the parameters and the sheet. A stub run does so too, as its tasks follow from the sheet.
process SHEET {
    label 'process_single'
    container { stage.image }
    cache false

    input:
    tuple path('launch.json'), path(sheet, stageAs: 'sheet/*')
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    path 'verdict'

    script:
    check(stage, option_files, sheet, task.ext.args)

    stub:
    check(stage, option_files, sheet, task.ext.args)
}
