include { PUBLISH } from '../modules/publish'
include { keepJson ; readJson } from '../modules/support/files'
include { describeOutdir ; filesIn ; replaceResult } from '../modules/support/outdir'

// Puts the results in the place of any earlier ones. Without a report, which comes last, nothing happens.
workflow PUBLISH_RESULTS {
    take:
    ch_results // tasks' results/ folders, each laid out as the output folder is
    ch_report
    outdir
    stages

    main:
    ch_sources = ch_results.toList().map { folders -> [folders] }
        .combine(ch_report)
        .map { folders, report -> (folders + [report]).collectEntries { folder -> filesIn(folder, ['']) } }
    ch_request = ch_sources.map { sources ->
        def parts = sources.keySet().collect { name -> name.tokenize('/')[0] }.toSet()
        [sources, keepJson('request.json', [fresh: sources.keySet(), outdir: describeOutdir(outdir, parts)])]
    }
    // An error in `map` fails the run.
    PUBLISH(ch_request, stages.publish).map { sources, changes -> replaceResult(outdir, sources, readJson(changes)) }
}
