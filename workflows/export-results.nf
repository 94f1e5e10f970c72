include { EXPORT } from '../modules/export'
include { EXPORT_BAM } from '../modules/export-bam'
include { filesAt ; asPath } from '../modules/support/files'
include { gather } from '../modules/support/gather'

// Writes what --export asks for.
workflow EXPORT_RESULTS {
    take:
    ch_experiment // [samples.json, the samples' folders]
    ch_samples
    ch_reads // [run, its reads]
    ch_folders // [meta, the sample's folder]
    ch_analysis
    ch_reclassified
    settings
    stages

    main:
    def kinds = (settings['export'] ?: '').toString().tokenize(',')*.trim()
    def reclassified = settings.skip_reclassify ? [] : ch_reclassified
    EXPORT(ch_experiment.filter { _all -> kinds.any { kind -> kind != 'bam' } }, ch_analysis, reclassified, stages['export'])

    ch_wanted = ch_samples.filter { _sample -> kinds.contains('bam') }.map { sample -> [sample, sample.runs*.id] }
    ch_inputs = gather(ch_wanted, ch_reads)
        .map { sample, reads -> [sample.meta, sample.runs*.subMap('id', 'bytes', 'barcode'), reads] }
        .join(ch_folders)
        .combine(ch_experiment.map { sheet, _folders -> sheet })
    // A value channel serves every sample's task.
    EXPORT_BAM(ch_inputs, settings.skip_reclassify ? [] : ch_reclassified.first(), stages['export'])

    ch_results = EXPORT.out.mix(EXPORT_BAM.out)
    ch_results.subscribe { results ->
        filesAt(results)
            .findAll { entry -> entry.path.endsWith('not_exported.txt') }
            .each { entry -> log.warn(asPath(entry.path).getText('UTF-8').trim()) }
    }

    emit:
    ch_results
}
