// From the checked sheet to the files of each sample.

include { asPath ; findFiles ; fingerprint ; readJson ; stageable } from './files'
include { readSchema ; refusal } from './parameters'

// The input of SHEET. The home folder gives meaning to ~/ in a sheet.
def sheetAt(location) {
    def path = location instanceof Path ? location : location ? asPath(location) : null
    [path ? path.toUriString() : '', path ? stageable(path) : [], System.getenv('HOME') ?: '/']
}

// The samples.json that SHEET wrote, or else the end of the run, with every fault that it found.
def checkedSheet(verdict) {
    if (verdict.resolve('problems').exists()) {
        error(verdict.resolve('problems').getText('UTF-8').trim().replaceFirst('(?m)^Error: ', ''))
    }
    verdict.resolve('log').readLines('UTF-8').each { line -> log.warn(line - 'Warning: ') }
    // Kept under its checksum, so that checking an unchanged sheet again reruns nothing else.
    def sheet = verdict.resolve('samples.json')
    def kept = workflow.workDir.resolve("sheets/${sheet.bytes.md5()}/samples.json".toString())
    if (!kept.exists() || kept.size() != sheet.size()) {
        kept.parent.mkdirs()
        sheet.copyTo(kept)
    }
    kept
}

// Every place that a sample names, with the kind of file wanted there.
def locationsOf(sample) {
    def runs = sample.runs.collectMany { run -> [[kind: 'reads', at: run.reads], [kind: 'signal', at: run.signal]] }
    def tables = (sample.tables ?: [:]).collect { _name, location -> [kind: 'table', at: location] }
    (runs + tables).findAll { location -> location.at }
}

// Gives [files] for signal, [path] for the rest, or [fault].
def lookUp(location, signalPattern) {
    def path = asPath(location.at)
    if (!path.exists()) {
        return [fault: "${location.at}: no such file or folder. Check the path."]
    }
    if (location.kind == 'table' && path.isDirectory()) {
        return [fault: "${location.at} is a folder. Name a file."]
    }
    if (location.kind != 'signal') {
        return [path: path]
    }
    def found = findFiles(path, signalPattern)
    def dead = found.find { entry -> !entry.exists() }
    if (dead) {
        return [fault: "${dead.toUriString()}: no such file or folder. Mend the link."]
    }
    found ? [files: found] : [fault: "${location.at}: this folder holds no POD5 or fast5 file. Check the path."]
}

// Safe as a task's tag, and the same from run to run while the files are.
def keyOf(paths) {
    def state = paths.collect { path -> fingerprint(path) }.join().md5()
    paths[0].name.replaceAll('[^A-Za-z0-9._-]', '_').take(40) + '-' + state.take(12)
}

// Inputs of INDEX: few enough files for a command line, and few enough bytes for a cloud machine.
def signalBatches(paths) {
    def batches = []
    paths.each { path ->
        def size = path.size()
        if (!batches || batches[-1].paths.size() == 500 || batches[-1].bytes + size > 20.GB.toBytes()) {
            batches.add([paths: [], bytes: 0L])
        }
        batches[-1].paths.add(path)
        batches[-1].bytes += size
    }
    batches.collect { batch -> [keyOf(batch.paths), batch.paths*.toUriString(), batch.paths.collect { path -> stageable(path) }] }
}

// What the processes need of a location: INDEX's inputs, ALIGN's input, or the file itself.
def prepare(kind, found) {
    if (kind == 'signal') {
        return signalBatches(found.files)
    }
    kind == 'reads' ? [keyOf([found.path]), stageable(found.path)] : stageable(found.path)
}

def describeSample(sample, prepared) {
    // The group is left out, so that regrouping samples does not call them again.
    def meta = [id: sample.folder, name: sample.name, library: sample.library]
    def withReads = sample.runs.findAll { run -> run.reads }
    def tables = [sample.tables?.classes, sample.tables?.residues].collect { at -> prepared[[kind: 'table', at: at]] }
    [
        meta: meta,
        locations: locationsOf(sample)*.at,
        batches: sample.runs*.signal.unique().collectMany { at -> prepared[[kind: 'signal', at: at]] },
        reads: withReads.collect { run -> prepared[[kind: 'reads', at: run.reads]] },
        barcodes: withReads.collect { run -> run.barcode ?: '' },
        tables: sample.tables ? [[meta] + tables] : [],
    ]
}

// The samples, with all their files found. `batches`, `reads` and `tables` are lists of inputs
// for INDEX, ALIGN and IMPORT.
def readSamples(sheet) {
    def samples = readJson(sheet).samples
    def signalPattern = '(?i)' + readSchema().signalFilePattern
    def found = samples
        .collectMany { sample -> locationsOf(sample) }
        .unique()
        .collectEntries { location -> [location, lookUp(location, signalPattern)] }
    def problems = samples.collectMany { sample ->
        locationsOf(sample).findResults { location -> found[location].fault }.collect { fault -> "Sample ${sample.name}: ${fault}" }
    }
    if (problems) {
        error(refusal('Some input files cannot be used:', problems, []))
    }
    def prepared = found.collectEntries { location, outcome -> [location, prepare(location.kind, outcome)] }
    samples.collect { sample -> describeSample(sample, prepared) }
}
