// The user's files, local or in a bucket.

// Never a glob: a folder may be called "run [2]".
def asPath(location) {
    file(location.toString(), glob: false)
}

def isLocal(path) {
    path.scheme == 'file'
}

def readJson(path) {
    new groovy.json.JsonSlurperClassic().parseText(path.getText('UTF-8'))
}

def filesUnder(path, pattern, seen) {
    if (!seen.add(isLocal(path) && path.exists() ? path.toRealPath() : path)) {
        return []
    }
    if (!path.isDirectory()) {
        return [path]
    }
    def children = []
    path.eachFile { child -> children.add(child) }
    children
        .findAll { child -> !child.name.startsWith('.') && (child.name =~ pattern || child.isDirectory()) }
        .toSorted { child -> child.name }
        .collectMany { child -> filesUnder(child, pattern, seen) }
}

// The same files, in the same order, as steps/lib/files/find.ts gives `foxtail run`.
def findFiles(path, pattern) {
    filesUnder(path, pattern, new HashSet())
}

// Changes when a file does, or anything in a folder.
def fingerprint(path) {
    findFiles(path, '').collect { part -> [part.toUriString(), part.size(), part.lastModified()] }.toString().md5()
}

def linkOrCopy(source, target) {
    target.parent.mkdirs()
    try {
        java.nio.file.Files.createLink(target, source.toRealPath())
    }
    catch (Exception _failure) {
        log.warn("Copying ${source.toUriString()}, as Nextflow cannot stage that path. Rename it to spare the copy.")
        source.copyTo(target)
    }
}

// A file or a whole folder, which gets its name only once it is complete.
def mirror(source, target) {
    def partial = target.resolveSibling(".${UUID.randomUUID()}".toString())
    findFiles(source, '').findAll { part -> part.exists() }.each { part ->
        linkOrCopy(part, part == source ? partial : partial.resolve(source.relativize(part).toString()))
    }
    partial.moveTo(target)
}

// Nextflow writes a staged file's path into its own shell script, and leaves these characters
// active there; a colon also breaks a container's mounts. Such a file gets a plainly named stand-in.
def stageable(path) {
    def real = isLocal(path) ? path.toRealPath() : path
    def active = workflow.containerEngine ? '[$*?\\[\\]{}\\p{Cntrl}:]' : '[$*?\\[\\]{}\\p{Cntrl}]'
    if (!("${real}/${path.name}" =~ active)) {
        return path
    }
    def standIn = workflow.workDir.resolve("stand-ins/${fingerprint(real)}/${path.name.replaceAll(active, '_')}".toString())
    if (!standIn.exists()) {
        mirror(real, standIn)
    }
    standIn
}
