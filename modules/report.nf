include { command ; quote } from './support/stages'

// Writes report.html, the files for MultiQC and the record of the run.
process REPORT {
    label 'process_low'

    input:
    tuple path(sheet), path(samples, stageAs: 'samples/*')
    path analysis
    val record
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    path 'results/**'

    script:
    """
    mkdir -p results/pipeline_info
    cp ${sheet} results/pipeline_info/samples.json
    printf '%s\\n' ${quote(record)} > results/pipeline_info/run.json
    ${command(stage, option_files, task.memory)} \\
        --sheet ${sheet} --sample-dirs ${quote(samples)} --analysis ${analysis} \\
        --run-info results/pipeline_info/run.json --outdir results
    """
}
