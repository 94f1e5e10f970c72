include { ALIGN } from '../modules/align'
include { BASECALL } from '../modules/basecall'
include { FETCH } from '../modules/fetch'
include { stageable } from '../modules/support/files'
include { withAccess } from '../modules/support/samples'

// Fetches, basecalls and aligns each run's reads as needed, once however many samples share the run.
workflow PREPARE_READS {
    take:
    ch_samples
    ch_dorado_flags
    settings
    stages

    main:
    ch_runs = ch_samples.flatMap { sample -> sample.runs }.unique { run -> run.id }.branch { run ->
        given: run.path
        [run.id, run.bytes, run.path]
        signed: run.url
        [run.id, run.bytes, run.url]
        raw: true
        [run.id, run.bytes, run.files, run.files.collect { entry -> stageable(entry.path) }]
    }
    FETCH(ch_runs.signed, withAccess(stages.fetch, ch_samples))
    BASECALL(ch_runs.raw, ch_dorado_flags, stages.basecall)
    ch_reads = ch_runs.given.mix(FETCH.out, BASECALL.out)
    ALIGN(ch_reads.filter { _run -> settings.reference }, stages.align)

    emit:
    reads = settings.reference ? ALIGN.out.reads : ch_reads.map { id, _bytes, path -> [id, path] }
    versions = ALIGN.out.version.toList().map { paths -> paths ? [minimap2: paths[0].text.trim()] : [:] }
}
