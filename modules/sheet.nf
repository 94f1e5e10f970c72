include { command ; quote } from './support/stages'

// Checks the sample sheet. A task cannot see the files that it names, so the pipeline looks for them.
// Nextflow would show only the end of a failed task's output, so faults go to a file instead.
process SHEET {
    label 'process_single'

    input:
    tuple val(origin), path(sheet, stageAs: 'sheet/*'), val(home)
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    path 'verdict', emit: verdict
    path 'node.version', emit: version

    script:
    def input = origin ? "--input ${quote(sheet)} --origin ${quote(origin)}" : ''
    """
    node --version > node.version
    mkdir verdict
    HOME=${quote(home)} ${command(stage, option_files, task.memory)} \\
        ${input} --no-path-check --output verdict/samples.json \\
        2> verdict/log || status=\$?
    case \${status:-0} in
        0) ;;
        2) mv verdict/log verdict/problems ;;
        *) cat verdict/log >&2; exit \$status ;;
    esac
    """
}
