include { CLASSIFY } from '../modules/classify'
include { EXTRACT } from '../modules/extract'
include { INDEX } from '../modules/index'
include { MERGE } from '../modules/merge'
include { MODEL } from '../modules/model'
include { ORIENT } from '../modules/orient'
include { SPLIT } from '../modules/split'
include { readJson } from '../modules/support/files'
include { gather } from '../modules/support/gather'
include { planOf ; signalInput ; withAccess } from '../modules/support/samples'

// From signal to each sample's tables. A sample merges as soon as its own chunks are done.
workflow CALL_RESIDUES {
    take:
    ch_samples
    ch_reads // [run, its reads]
    settings
    stages

    main:
    // Samples that share a barcoded run share its index.
    ch_batches = ch_samples.flatMap { sample -> sample.batches }.unique { batch -> batch.id }
    INDEX(ch_batches.map { batch -> [batch.id] + signalInput(batch.files) }, withAccess(stages.index, ch_samples))
    INDEX.out.copies.flatten().filter { copy -> copy.name =~ '(?i)[.]pod5$' }.subscribe { copy ->
        log.warn("${copy.name}: its server ignores byte ranges, so the whole file was downloaded.")
    }

    ch_indexes = gather(ch_samples.map { sample -> [sample, sample.batches*.id] }, INDEX.out.index)
    ch_inputs = gather(ch_samples.map { sample -> [sample, sample.runs*.id] }, ch_reads)
        .join(ch_indexes)
        .map { sample, reads, indexes ->
            [sample.meta, sample.splitFlags, sample.runs*.subMap('id', 'bytes', 'barcode'), reads, indexes, sample.otherFiles]
        }
    ch_split = ch_indexes.map { sample, indexes -> [sample.meta, sample, indexes] }
        .join(SPLIT(ch_inputs, stages.split))
        .map { _meta, sample, indexes, folder -> planOf(sample, folder, indexes) }

    // A sample without signal needs no model.
    MODEL(ch_split.map { plan -> plan.library }.filter { library -> library != 'none' }.unique(), stages.model)
    ch_models = MODEL.out.map { library, model -> [library, [model: model, route: readJson(model.resolve('model.json')).route]] }
    ch_plans = ch_split.map { plan -> [plan.library, plan] }
        .combine(ch_models.mix(channel.of(['none', [model: []]])), by: 0)
        .map { _library, plan, model -> plan + model }

    // Scatter. Each channel holds [chunk, ...], where chunk is a name such as WT_1/chunk_0001.
    ch_chunks = ch_plans.flatMap { plan -> plan.chunks.collect { chunk -> chunk + plan.subMap('library', 'model', 'route') } }
    ch_by_library = ch_chunks.branch { chunk ->
        cdna: chunk.library == 'cdna'
        [chunk.id, chunk.reads]
        drs: true
        [chunk.id, chunk.reads]
    }
    ch_oriented = ORIENT(ch_by_library.cdna, stages.orient).mix(ch_by_library.drs)
    ch_signal = ch_chunks.map { chunk -> [chunk.id, chunk.model, chunk.route] + signalInput(chunk.signal) }
    EXTRACT(ch_oriented.join(ch_signal), withAccess(stages.extract, ch_samples))

    // On the pore route, EXTRACT has made the calls already.
    ch_by_route = ch_chunks.branch { chunk ->
        pore: chunk.route == 'pore'
        [chunk.id, null]
        network: true
        [chunk.id, chunk.model]
    }
    ch_calls = CLASSIFY(EXTRACT.out.windows.join(ch_by_route.network), stages.classify).mix(ch_by_route.pore)

    ch_parts = gather(
        ch_plans.map { plan -> [plan, plan.chunks*.id] },
        EXTRACT.out.tails.join(ch_calls).map { id, tails, calls -> [id, [tails: tails, calls: calls]] }
    )
    MERGE(ch_parts.map { plan, parts -> [plan.meta, plan.folder, plan.model, parts*.tails, parts*.calls - null] }, stages.merge)
    MERGE.out.subscribe { meta, results ->
        def qc = results.resolve("samples/${meta.id}/${settings.prefix ? settings.prefix + '_' : ''}qc.json".toString())
        (workflow.stubRun ? [] : readJson(qc).warnings).each { warning -> log.warn("${meta.name}: ${warning}") }
    }

    emit:
    MERGE.out
}
