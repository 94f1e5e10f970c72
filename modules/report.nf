include { command ; option ; quote } from './support/stages'

// Writes report.html, the files for MultiQC and the record of the run.
process REPORT {
    label 'process_low'
    container { stage.image }

    input:
    tuple path(sheet), path(samples, stageAs: 'samples/*')
    path analysis
    path reclassified
    path launch
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    path 'results'

    script:
    """
    mkdir -p results/pipeline_info
    cp ${sheet} results/pipeline_info/samples.json
    ${command(stage, option_files, task.memory)} ${task.ext.args ?: ''} \\
        --sheet ${sheet} --sample-dirs ${quote(samples)} --analysis ${analysis} \\
        ${option('--reclassified', reclassified)} \\
        --launch ${launch} --run-info results/pipeline_info/run.json --outdir results
    """

    stub:
    """
    mkdir -p results/{multiqc,pipeline_info}
    touch results/{report.html,pipeline_info/run.json}
    """
}
