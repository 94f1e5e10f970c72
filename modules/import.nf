include { command ; quote } from './support/stages'

// Takes in a sample that starts from finished ninetails tables.
process IMPORT {
    tag "${meta.id}"
    label 'process_low'
    container { stage.image }

    input:
    tuple val(meta), path(classes, stageAs: 'classes/*'), path(residues, stageAs: 'residues/*')
    tuple val(stage), path(option_files, stageAs: 'options/?/*')

    output:
    tuple val(meta), path('results')

    script:
    """
    ${command(stage, option_files, task.memory)} ${task.ext.args ?: ''} \\
        --sample=${quote(meta.name)} --classes ${quote(classes)} --residues ${quote(residues)} \\
        --outdir results/samples/${meta.id}
    """

    stub:
    """
    mkdir -p results/samples/${meta.id}
    touch results/samples/${meta.id}/{read_classes,nonadenosine_residues}.tsv
    """
}
