// The output folder, which no task can see. The stages decide what happens to it
// (steps/lib/exchange/results/ownership.ts); this tells them what is there, and carries it out.

include { asPath ; filesAt } from './files'

def listIn(outdir) {
    asPath(outdir).resolve('pipeline_info/files.txt')
}

// [name, location] of the files under these parts of a folder.
def filesIn(folder, parts) {
    def start = folder.toUriString().replaceFirst('/*$', '/')
    parts
        .collectMany { part -> filesAt(asPath(start + part)) }
        .findAll { entry -> entry.real }
        .collectEntries { entry -> [entry.path.drop(start.size()), entry.path] }
}

def describeOutdir(outdir, parts) {
    def list = listIn(outdir).exists() ? listIn(outdir).getText('UTF-8') : ''
    [path: outdir, list: list, present: filesIn(asPath(outdir), parts).keySet()]
}

// With the folders that this leaves empty.
def removeFile(path, outdir) {
    // Java deletes a folder only if it is empty.
    if (path.scheme == 'file' ? path != outdir && path.toFile().delete() : !path.isDirectory() && path.delete()) {
        removeFile(path.parent, outdir)
    }
}

// Seqera Platform shows only the files that it hears of. The call changed in Nextflow 25.04.
def announce(source, target) {
    def session = workflow.session
    def taken = session.class.methods.find { method -> method.name == 'notifyFilePublish' }.parameterTypes[0]
    taken == Path ? session.notifyFilePublish(target, source) : session.notifyFilePublish(taken.newInstance(source, target))
}

// Everything is copied in first, so that a full disk leaves the earlier result whole.
def replaceResult(location, sources, changes) {
    def outdir = asPath(location)
    def incoming = outdir.resolve('.incoming')
    incoming.deleteDir()
    changes.add.each { name -> asPath(sources[name]).copyTo(incoming.resolve(name)) }
    changes.remove.each { name -> removeFile(outdir.resolve(name), outdir) }
    listIn(location).parent.mkdirs()
    listIn(location).setText(changes.list, 'UTF-8')
    changes.add.each { name ->
        outdir.resolve(name).parent.mkdirs()
        incoming.resolve(name).moveTo(outdir.resolve(name))
    }
    incoming.deleteDir()
    changes.add.each { name -> announce(asPath(sources[name]), outdir.resolve(name)) }
    log.info("Results are in ${location}; start with report.html")
}
