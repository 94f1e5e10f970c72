#!/usr/bin/env nextflow

// foxtail: C, G and U residues in poly(A) tails, from raw nanopore signal to findings.
// `meta` stands for a sample: [id, name, library]. `stages` holds each stage's command and options.

include { ALIGN ; basesIn } from './modules/align'
include { ANNOTATE } from './modules/annotate'
include { CLASSIFY } from './modules/classify'
include { COMPARE } from './modules/compare'
include { EXTRACT } from './modules/extract'
include { IMPORT } from './modules/import'
include { INDEX } from './modules/index'
include { MERGE } from './modules/merge'
include { MODEL } from './modules/model'
include { ORIENT } from './modules/orient'
include { RECLASSIFY } from './modules/reclassify'
include { REPORT } from './modules/report'
include { SHEET } from './modules/sheet'
include { SIMULATE } from './modules/simulate'
include { SPLIT } from './modules/split'
include { chunksOf ; libraryOf ; routeOf ; splitInput } from './modules/support/chunks'
include { firstByKey ; gather } from './modules/support/gather'
include { requestedText } from './modules/support/help'
include { clearEarlierResult ; recordResults ; resultFolder } from './modules/support/outdir'
include { checkParameters } from './modules/support/parameters'
include { runRecord ; showWarnings } from './modules/support/record'
include { checkedSheet ; readSamples ; sheetAt } from './modules/support/samples'
include { describeStages } from './modules/support/stages'

workflow {
    def text = requestedText(params)
    if (text) {
        println(text)
    }
    else {
        def settings = checkParameters(params)
        def stages = describeStages(settings)

        ch_input = settings.simulate ? SIMULATE(stages.simulate) : channel.value(settings.input ?: '')
        SHEET(ch_input.map { location -> sheetAt(location) }, stages.sheet)
        ch_sheet = SHEET.out.verdict.map { verdict -> checkedSheet(verdict) }
        ch_list = ch_sheet.map { sheet -> clearEarlierResult(settings, readSamples(sheet)) }
        ch_samples = ch_list.flatMap()

        CALL_RESIDUES(ch_samples.filter { sample -> !sample.tables }, settings, stages)
        IMPORT(ch_samples.flatMap { sample -> sample.tables }, stages['import'])
        ch_tables = CALL_RESIDUES.out.tables.mix(IMPORT.out)

        ch_folders = gather(
            ch_list.map { samples -> ['all', samples.collect { sample -> sample.meta.id }] },
            ch_tables.map { meta, results -> [meta.id, resultFolder(results, "samples/${meta.id}")] }
        )
        ch_experiment = ch_folders.combine(ch_sheet).map { _all, folders, sheet -> [sheet, folders] }
        ANALYSE(ch_experiment, settings, stages)

        ch_record = runRecord(settings, SHEET.out.version.mix(CALL_RESIDUES.out.versions), CALL_RESIDUES.out.models)
        REPORT(ch_experiment, ANALYSE.out.folder, ch_record, stages.report)

        showWarnings(ch_tables)
        recordResults(settings, ch_tables.map { _meta, results -> results }.mix(ANALYSE.out.results, REPORT.out))
    }
}

// From signal to each sample's tables. A sample merges as soon as its own chunks are done.
workflow CALL_RESIDUES {
    take:
    ch_samples
    settings
    stages

    main:
    // Samples that share a barcoded run share its index and its alignment.
    INDEX(firstByKey(ch_samples.flatMap { sample -> sample.batches }), stages.index)
    ch_runs = firstByKey(ch_samples.flatMap { sample -> sample.reads })
    ALIGN(ch_runs.filter { _run -> settings.reference }, basesIn(settings.reference), stages.align)
    ch_indexes = gather(ch_samples.map { sample -> [sample, sample.batches.collect { batch -> batch[0] }] }, INDEX.out)
    ch_reads = gather(
        ch_samples.map { sample -> [sample, sample.reads.collect { run -> run[0] }] },
        settings.reference ? ALIGN.out.reads : ch_runs
    )

    SPLIT(ch_reads.join(ch_indexes).map { sample, reads, indexes -> splitInput(sample, reads, indexes) }, stages.split)
    ch_split = SPLIT.out.map { meta, folder -> [libraryOf(folder), meta, folder] }
    MODEL(ch_split.map { library, _meta, _folder -> library }.unique(), stages.model)
    ch_plans = ch_split.combine(MODEL.out, by: 0).map { library, meta, folder, model ->
        [meta: meta, library: library, folder: folder, model: model, chunks: chunksOf(meta, folder)]
    }

    // Scatter. Each channel holds [chunk, ...], where chunk is a name such as WT_1/chunk_0001.
    ch_chunks = ch_plans.flatMap { plan -> plan.chunks.collect { chunk -> chunk + plan.subMap('library', 'model') } }
    ch_by_library = ch_chunks.branch { chunk ->
        cdna: chunk.library == 'cdna'
        [chunk.id, chunk.reads]
        drs: true
        [chunk.id, chunk.reads]
    }
    ORIENT(ch_by_library.cdna, stages.orient)
    ch_signal = ch_chunks.map { chunk -> [chunk.id, chunk.signal, routeOf(chunk.model)] }
    EXTRACT(ORIENT.out.mix(ch_by_library.drs).join(ch_signal), stages.extract)
    CLASSIFY(EXTRACT.out.windows.join(ch_chunks.map { chunk -> [chunk.id, chunk.model] }), stages.classify)

    ch_called = gather(
        ch_plans.map { plan -> [plan, plan.chunks.collect { chunk -> chunk.id }] },
        EXTRACT.out.tails.join(CLASSIFY.out).map { id, tails, calls -> [id, [tails: tails, calls: calls]] }
    )
    MERGE(ch_called.map { plan, parts -> [plan.meta, plan.folder, plan.model, parts*.tails, parts*.calls] }, stages.merge)

    emit:
    tables = MERGE.out
    models = MODEL.out
    versions = ALIGN.out.version
}

// From all samples' tables to analysis/.
workflow ANALYSE {
    take:
    ch_experiment // [samples.json, the samples' folders]
    settings
    stages

    main:
    ANNOTATE(ch_experiment, stages.annotate)
    RECLASSIFY(ch_experiment.filter { _all -> !settings.skip_reclassify }, ANNOTATE.out, stages.reclassify)
    ch_reclassified = RECLASSIFY.out.map { results -> resultFolder(results, 'analysis/reclassified') }
    COMPARE(ch_experiment, ANNOTATE.out, settings.skip_reclassify ? [] : ch_reclassified, stages.compare)

    emit:
    folder = COMPARE.out.map { results -> resultFolder(results, 'analysis') }
    results = COMPARE.out.mix(RECLASSIFY.out)
}
