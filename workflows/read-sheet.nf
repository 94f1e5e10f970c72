include { SHEET } from '../modules/sheet'
include { SIMULATE } from '../modules/simulate'
include { isPrivateUrl ; keep ; keepJson ; readJson ; stageable } from '../modules/support/files'
include { describeOutdir } from '../modules/support/outdir'
include { accessFolder ; findSamples } from '../modules/support/samples'

// Checks the parameters, the sheet and the output folder, and finds each sample's files.
workflow READ_SHEET {
    take:
    ch_input
    outdir
    settings
    stages

    main:
    ch_sheets = settings.simulate ? SIMULATE(stages.simulate).map { folder -> folder.resolve('samplesheet.csv') } : ch_input
    ch_request = ch_sheets.toList().map { sheets ->
        if (sheets.size() > 1) {
            error("FOXTAIL takes one sample sheet, and was given ${sheets.size()}. Join them into one.")
        }
        def sheet = sheets ? file(sheets[0], glob: false).toUriString() : settings.input ?: null
        def folder = outdir ? describeOutdir(outdir, ['report.html', 'pipeline_info/run.json', 'samples']) : null
        def launch = [parameters: settings, sheet: sheet, home: System.getenv('HOME'), outdir: folder]
        [keepJson('launch.json', launch), sheet && !isPrivateUrl(sheet) ? stageable(sheet) : []]
    }
    ch_verdict = SHEET(ch_request, stages.sheet).map { verdict ->
        if (verdict.resolve('problems').exists()) {
            error(verdict.resolve('problems').getText('UTF-8').trim().replaceFirst('(?m)^Error: ', ''))
        }
        verdict.resolve('log').readLines('UTF-8').each { line -> log.warn(line - 'Warning: ') }
        verdict
    }
    // All is written before findSamples can refuse the run, which would interrupt the writing.
    ch_plan = ch_verdict.map { verdict ->
        def kept = keep('samples.json', verdict.resolve('samples.json').getText('UTF-8'))
        readJson(verdict.resolve('plan.json')) + [access: accessFolder(verdict), keptSheet: kept]
    }

    emit:
    sheet = ch_plan.map { plan -> plan.keptSheet }
    samples = ch_plan.map { plan -> findSamples(plan) }
    dorado = ch_plan.map { plan -> plan.doradoFlags }
}
