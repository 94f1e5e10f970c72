#!/usr/bin/env nextflow

// foxtail: C, G and U residues in poly(A) tails, from raw nanopore signal to findings.
// `meta` stands for a sample: [id, name, library]. `stages` holds each stage's program and options.

include { IMPORT } from './modules/import'
include { REPORT } from './modules/report'
include { gather } from './modules/support/gather'
include { describeStages ; requestedText ; settingsFrom ; typedParameters } from './modules/support/settings'
include { ANALYSE } from './workflows/analyse'
include { CALL_RESIDUES } from './workflows/call-residues'
include { EXPORT_RESULTS } from './workflows/export-results'
include { PREPARE_READS } from './workflows/prepare-reads'
include { PROGRAMS ; describeLaunch ; stageNames } from './workflows/programs'
include { PUBLISH_RESULTS } from './workflows/publish-results'
include { READ_SHEET } from './workflows/read-sheet'

workflow {
    def text = requestedText(params)
    if (text) {
        println(text)
    }
    else {
        FOXTAIL(channel.empty(), typedParameters(params, args))
    }
}

workflow FOXTAIL {
    take:
    ch_input // a sample sheet; or nothing, if the options name the samples
    options // parameters by name; without `outdir`, nothing is published

    main:
    def settings = settingsFrom(options)
    def outdir = options.outdir && !workflow.stubRun ? settings.outdir : null
    PROGRAMS(settings)
    def stages = describeStages(settings, stageNames(), PROGRAMS.out)

    READ_SHEET(ch_input, outdir ?: '', settings, stages)
    ch_samples = READ_SHEET.out.samples.flatMap()

    PREPARE_READS(ch_samples, READ_SHEET.out.dorado, settings, stages)
    CALL_RESIDUES(ch_samples.filter { sample -> !sample.tables }, PREPARE_READS.out.reads, settings, stages)
    IMPORT(ch_samples.filter { sample -> sample.tables }.map { sample -> [sample.meta] + sample.tables }, stages['import'])
    ch_tables = CALL_RESIDUES.out.mix(IMPORT.out)
    ch_folders = ch_tables.map { meta, results -> [meta, results.resolve('samples/' + meta.id)] }

    ch_experiment = gather(READ_SHEET.out.samples.map { samples -> ['all', samples*.meta] }, ch_folders)
        .combine(READ_SHEET.out.sheet)
        .map { _all, folders, sheet -> [sheet, folders] }
    ANALYSE(ch_experiment, settings, stages)

    EXPORT_RESULTS(ch_experiment, ch_samples, PREPARE_READS.out.reads, ch_folders, ANALYSE.out.folder, ANALYSE.out.reclassified, settings, stages)

    // This asks git, so it waits for a sample: a refusal would interrupt it and print an exception.
    ch_launch = PROGRAMS.out.combine(PREPARE_READS.out.versions)
        .combine(ch_samples.take(1))
        .map { programs, versions, _sample -> describeLaunch(settings, programs, versions) }
    REPORT(ch_experiment, ANALYSE.out.folder, settings.skip_reclassify ? [] : ANALYSE.out.reclassified, ch_launch, stages.report)

    if (outdir) {
        PUBLISH_RESULTS(ch_tables.map { _meta, results -> results }.mix(ANALYSE.out.results, EXPORT_RESULTS.out), REPORT.out, outdir, stages)
    }

    emit:
    samples = ch_folders // [meta, the sample's folder]
    analysis = ANALYSE.out.folder
    reclassified = ANALYSE.out.reclassified
    report = REPORT.out.map { results -> results.resolve('report.html') }
    exports = EXPORT_RESULTS.out.map { results -> results.resolve('exports') }
    multiqc = REPORT.out.map { results -> results.resolve('multiqc') }
    record = REPORT.out.map { results -> results.resolve('pipeline_info/run.json') }
}
