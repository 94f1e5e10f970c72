// The output folder. What a task writes under results/ is published there, file by file, and
// listed, so that the next run can remove an earlier result and nothing else.

include { asPath ; findFiles ; isLocal } from './files'
include { refusal } from './parameters'
include { asList } from './stages'

def listIn(outdir) {
    outdir.resolve('pipeline_info/files.txt')
}

// The folder results/<name> of a task, from the files that it published.
def resultFolder(results, name) {
    def parent = asList(results)[0].parent
    parent.toString().replaceFirst('/$', '').endsWith("/results/${name}") ? parent : resultFolder(parent, name)
}

// What Nextflow itself writes, from the start of a run on.
def nextflowRecords() {
    ['trace.txt', 'timeline.html', 'execution_report.html', 'dag.dot'].collect { name -> 'pipeline_info/' + name }
}

def earlierFiles(outdir) {
    def names = listIn(outdir).exists() ? listIn(outdir).readLines('UTF-8') - nextflowRecords() : []
    names
        .findAll { name -> name && !name.startsWith('/') && !('..' in name.tokenize('/')) }
        .collect { name -> outdir.resolve(name) }
        .findAll { path -> path.exists() && !path.isDirectory() }
}

// Files that this run might write, and so must not find there from someone else.
def filesInTheWay(outdir, samples) {
    (['report.html', 'pipeline_info/run.json', 'analysis', 'multiqc'] + samples.collect { sample -> 'samples/' + sample.meta.id })
        .collect { name -> outdir.resolve(name) }
        .findAll { path -> path.exists() }
        .collectMany { path -> findFiles(path, '[.](tsv|tsv[.]gz|json)$') }
}

def removeEmptyFolders(folder, outdir) {
    if (folder != outdir && isLocal(folder) && folder.toFile().delete()) {
        removeEmptyFolders(folder.parent, outdir)
    }
}

// Gives the samples back, so that no work on them starts before the folder is clear.
def clearEarlierResult(settings, samples) {
    def outdir = asPath(settings.outdir)
    def earlier = earlierFiles(outdir)
    def foreign = filesInTheWay(outdir, samples)*.toUriString() - earlier*.toUriString()
    if (foreign) {
        error(refusal('The results could replace files that foxtail has no record of writing:', foreign.take(10), 'Move them away, or choose another --outdir.'))
    }
    def identity = { path -> (isLocal(path) ? path.toRealPath() : path).toUriString() }
    def inputs = samples.collectMany { sample -> sample.locations }.collect { location -> identity.call(asPath(location)) }
    def needed = earlier.collect(identity).intersect(inputs)
    if (needed) {
        error(refusal('These inputs belong to the earlier result in --outdir, which this run would replace:', needed, 'Choose another --outdir.'))
    }
    earlier.each { path ->
        path.delete()
        removeEmptyFolders(path.parent, outdir)
    }
    listIn(outdir).parent.mkdirs()
    listIn(outdir).text = nextflowRecords().join('\n') + '\n'
    samples
}

// The last results/ that is not a sample's name.
def publishedName(path) {
    (path.toString() =~ '^.*(?<!/results/samples|/results/analysis/reclassified)/results/(.*)$')[0][1]
}

def recordResults(settings, results) {
    def list = listIn(asPath(settings.outdir))
    def names = new TreeSet(nextflowRecords())
    results.subscribe { paths ->
        names.addAll(asList(paths).collect { path -> publishedName(path) })
        list.setText(names.join('\n') + '\n', 'UTF-8')
    }
}
