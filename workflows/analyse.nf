include { ANNOTATE } from '../modules/annotate'
include { COMPARE } from '../modules/compare'
include { RECLASSIFY } from '../modules/reclassify'

// From all samples' tables to analysis/.
workflow ANALYSE {
    take:
    ch_experiment // [samples.json, the samples' folders]
    settings
    stages

    main:
    ANNOTATE(ch_experiment, stages.annotate)
    RECLASSIFY(ch_experiment.filter { _all -> !settings.skip_reclassify }, ANNOTATE.out, stages.reclassify)
    ch_reclassified = RECLASSIFY.out.map { results -> results.resolve('analysis/reclassified') }
    COMPARE(ch_experiment, ANNOTATE.out, settings.skip_reclassify ? [] : ch_reclassified, stages.compare)

    emit:
    folder = COMPARE.out.map { results -> results.resolve('analysis') }
    reclassified = ch_reclassified
    results = COMPARE.out.mix(RECLASSIFY.out)
}
