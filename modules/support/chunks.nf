// What goes into the split stage, and what its plan and the model's manifest say.

include { asPath ; readJson ; stageable } from './files'

// The input of SPLIT. `reads` holds each run's file or folder.
def splitInput(sample, reads, indexes) {
    def library = sample.meta.library ? ['--library', sample.meta.library] : []
    def barcodes = sample.barcodes.any() ? ['--barcodes'] + sample.barcodes : []
    // -resume would notice neither another order of the runs nor a change deep inside a folder.
    def state = (sample.reads + sample.batches).collect { item -> item[0] }.join(' ').md5()
    [sample.meta, [arguments: library + barcodes, state: state], reads, indexes]
}

def libraryOf(splitFolder) {
    readJson(splitFolder.resolve('split.json')).library
}

def chunksOf(meta, splitFolder) {
    readJson(splitFolder.resolve('split.json')).chunks.collect { chunk ->
        [
            id: meta.id + '/' + chunk.name,
            reads: splitFolder.resolve(chunk.name + '.reads.arrow'),
            signal: chunk.signal.collect { origin -> stageable(asPath(origin)) },
        ]
    }
}

def routeOf(modelFolder) {
    readJson(modelFolder.resolve('model.json')).route
}
