// From the checked sheet to the files of each sample, and from its split to the files of each chunk.

include { bytesIn ; filesAt ; keep ; readJson ; refusal ; stageable } from './files'

// Safe as a task's tag, and the same from run to run while the files are.
def keyOf(location, files) {
    location.tokenize('/').last().replaceAll('[^A-Za-z0-9._-]', '_').take(40) + '-' + files.toString().md5().take(12)
}

// Signal as a process takes it: [all files, those to stage]. The rest are read where they lie.
def signalInput(files) {
    [files, files.findAll { entry -> !entry.inPlace }.collect { entry -> stageable(entry.path) }]
}

// Few enough files for a command line, and few enough bytes for a cloud machine.
def batchesOf(files) {
    def batches = [[]]
    files.each { entry ->
        if (batches[-1].size() == 500 || bytesIn(batches[-1] + [entry]) > 20.GB.toBytes()) {
            batches.add([])
        }
        batches[-1].add(entry)
    }
    batches.findAll().collect { batch -> [id: keyOf(batch[0].path, batch), files: batch] }
}

// The same files, in the same order, as `foxtail run` finds.
def signalAmong(files, location, pattern) {
    def wanted = files.findAll { entry -> entry.path == location || (!entry.hidden && entry.path =~ pattern) }
    wanted.groupBy { entry -> entry.real ?: entry.path }.values()*.first()
}

def faultOf(wanted, files) {
    def missing = files.find { entry -> entry.bytes == null && (wanted.kind == 'signal' || entry.path == wanted.at) }
    if (missing) {
        return "${missing.path}: no such file or folder. Check the path."
    }
    if (wanted.kind == 'table' && files*.path != [wanted.at]) {
        return "${wanted.at} is a folder. Name a file."
    }
    files ? null : "${wanted.at}: this folder holds no ${wanted.kind == 'signal' ? 'POD5 or fast5 file' : 'reads'}. Check the path."
}

// Reads that the sheet stage has listed are FETCH's to download.
def readsInput(location, files) {
    [id: keyOf(location, files), bytes: bytesIn(files)] + (files[0].inPlace ? [url: location] : [path: stageable(location)])
}

// The signed URLs, if there are any. The folder's name and time stay the same when one is renewed,
// so that -resume keeps the finished tasks.
def accessFolder(verdict) {
    def urls = verdict.resolve('private/urls.json')
    if (!urls.exists()) {
        return null
    }
    def folder = workflow.workDir.resolve("access/${workflow.sessionId}".toString())
    folder.resolve('private').mkdirs()
    folder.resolve('private/urls.json').setText(urls.getText('UTF-8'), 'UTF-8')
    folder
}

// The channel of a stage that reads URLs, with that folder as its --access.
def withAccess(ch_stage, ch_samples) {
    ch_stage.combine(ch_samples.map { sample -> [folder: sample.access] }.first()).first().map { stage, paths, access ->
        access.folder ? [stage + [fileOptions: stage.fileOptions + 'access'], paths + [access.folder]] : [stage, paths]
    }
}

// The samples of steps/sheet/plan.ts, with their files. Each place is listed once, whoever shares it.
def findSamples(plan) {
    def listed = plan.listed.withDefault { location -> filesAt(file(location, glob: false)) }
    def signal = [:].withDefault { location -> signalAmong(listed[location], location, plan.signalPattern) }
    def problems = plan.locations.findResults { wanted ->
        def fault = faultOf(wanted, wanted.kind == 'signal' ? signal[wanted.at] : listed[wanted.at])
        fault ? "Sample ${wanted.sample}: ${fault}" : null
    }
    if (problems) {
        error(refusal('Some input files cannot be used:', problems))
    }
    def batches = [:].withDefault { location -> batchesOf(signal[location]) }
    def others = [:].withDefault { location ->
        def read = signal[location]*.path.toSet()
        def names = listed[location]*.path.findAll { path -> !read.contains(path) }*.drop(location.size() + 1).sort()
        if (names) {
            log.info("${location}: passed over ${names.size()} other file(s), such as ${names[0]}.")
        }
        names
    }
    plan.samples.collect { sample ->
        def folders = sample.runs*.signal.findAll().unique()
        // Each batch that is to be basecalled counts as a run, whose reads take about a fifth of its size.
        def runs = sample.runs.collectMany { run ->
            def own = run.reads ? [readsInput(run.reads, listed[run.reads])] : []
            def raw = run.basecall ? batches[run.signal].collect { batch -> batch + [bytes: bytesIn(batch.files).intdiv(5)] } : []
            (own + raw).collect { reads -> reads + [barcode: run.barcode ?: ''] }
        }
        def unread = folders.collectMany { at -> others[at] }
        [
            meta: sample.meta,
            splitFlags: sample.splitFlags,
            runs: runs,
            access: plan.access,
            batches: folders.collectMany { at -> batches[at] },
            otherFiles: unread ? keep('other-files.txt', unread.join('\n') + '\n') : [],
            tables: sample.tables.collect { location -> stageable(location) },
        ]
    }
}

// A sample's chunks, from the folder that SPLIT wrote.
def planOf(sample, folder, indexes) {
    def split = readJson(folder.resolve('split.json'))
    def files = sample.batches.collectMany { batch -> batch.files }.collectEntries { entry -> [entry.path, entry] }
    // INDEX leaves a copy beside its index, and names it by the last three parts of its path.
    if (split.chunks.any { chunk -> !files.keySet().containsAll(chunk.signal) }) {
        def copies = indexes.collectMany { index -> filesAt(index.resolveSibling('copies')) }
        files += copies.collectEntries { entry -> [entry.path.tokenize('/').takeRight(3).join('/'), entry] }
    }
    def chunks = split.chunks.collect { chunk ->
        def signal = chunk.signal.collect { origin -> files[origin] }
        [id: sample.meta.id + '/' + chunk.name, reads: folder.resolve(chunk.name + '.reads.arrow'), signal: signal]
    }
    [meta: sample.meta, folder: folder, library: files ? split.library : 'none', chunks: chunks]
}
