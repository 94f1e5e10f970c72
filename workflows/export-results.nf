include { EXPORT } from '../modules/export'
include { filesAt ; asPath } from '../modules/support/files'

// Writes what --export asks for.
workflow EXPORT_RESULTS {
    take:
    ch_experiment // [samples.json, the samples' folders]
    ch_analysis
    ch_reclassified
    settings
    stages

    main:
    def kinds = (settings['export'] ?: '').toString().tokenize(',')*.trim()
    def reclassified = settings.skip_reclassify ? [] : ch_reclassified
    EXPORT(ch_experiment.filter { _all -> kinds }, ch_analysis, reclassified, stages['export'])

    ch_results = EXPORT.out
    ch_results.subscribe { results ->
        filesAt(results)
            .findAll { entry -> entry.path.endsWith('not_exported.txt') }
            .each { entry -> log.warn(asPath(entry.path).getText('UTF-8').trim()) }
    }

    emit:
    ch_results
}
