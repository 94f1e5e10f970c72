// Files, local or in a bucket.

// Not projectDir, which is the caller's when another pipeline includes this one.
def ownFile(name) {
    moduleDir.resolve("../../${name}".toString()).normalize()
}

// Never a glob: a folder may be called "run [2]".
def asPath(location) {
    file(location.toString(), glob: false)
}

// Nextflow must not open these, as it would write the login or the signature into its log.
def isPrivateUrl(location) {
    location.toString().find('(?i)^https?://([^/]*@|.*[?])') != null
}

def readJson(path) {
    new groovy.json.JsonSlurperClassic().parseText(path.getText('UTF-8'))
}

// A file named by its content, so that writing the same again reruns no task.
def keep(name, text) {
    def kept = workflow.workDir.resolve("kept/${text.md5()}/${name}".toString())
    if (!kept.exists() || kept.getText('UTF-8') != text) {
        kept.parent.mkdirs()
        kept.setText(text, 'UTF-8')
    }
    kept
}

def keepJson(name, value) {
    keep(name, groovy.json.JsonOutput.toJson(value))
}

def realPath(path) {
    path.scheme == 'file' ? path.toRealPath() : path
}

// A file, or all under a folder, as [path, real, bytes, stamp]; just [path] for what is missing or hidden.
// A bucket answers the first question about an entry from its listing, so there is only one.
def filesAt(path, seen = new HashSet()) {
    def about = null
    try {
        about = java.nio.file.Files.readAttributes(path, java.nio.file.attribute.BasicFileAttributes)
    }
    catch (IOException _missing) {
        return [[path: path.toUriString()]]
    }
    def real = realPath(path).toUriString()
    if (!about.isDirectory()) {
        return [[path: path.toUriString(), real: real, bytes: about.size(), stamp: about.lastModifiedTime().toString()]]
    }
    def children = seen.add(real) ? java.nio.file.Files.newDirectoryStream(path).withCloseable { stream -> stream.toList() } : []
    children.toSorted { child -> child.name }.collectMany { child ->
        child.name.startsWith('.') ? [[path: child.toUriString(), hidden: true]] : filesAt(child, seen)
    }
}

def bytesIn(files) {
    files.sum(0L) { entry -> entry.bytes ?: 0 }
}

// Nextflow writes a staged file's path into its own shell script, and leaves these characters
// active there; a colon also breaks a container's mounts. Such a file gets a plainly named stand-in.
def stageable(location) {
    def path = asPath(location)
    def active = workflow.containerEngine ? '[$*?\\[\\]{}\\p{Cntrl}:]' : '[$*?\\[\\]{}\\p{Cntrl}]'
    if (!("${realPath(path)}/${path.name}" =~ active)) {
        return path
    }
    def files = filesAt(path).findAll { entry -> entry.real }
    def standIn = workflow.workDir.resolve("stand-ins/${files.toString().md5()}/${path.name.replaceAll(active, '_')}".toString())
    if (!standIn.exists()) {
        def partial = standIn.resolveSibling(".${UUID.randomUUID()}".toString())
        files.each { entry ->
            linkOrCopy(asPath(entry.real), asPath(partial.toUriString() + entry.path.drop(path.toUriString().size())))
        }
        partial.moveTo(standIn)
    }
    standIn
}

def linkOrCopy(source, target) {
    target.parent.mkdirs()
    try {
        java.nio.file.Files.createLink(target, source)
    }
    catch (Exception _failure) {
        log.warn("Copying ${source.toUriString()}, as Nextflow cannot stage that path. Rename it to spare the copy.")
        source.copyTo(target)
    }
}

// Callers raise the error themselves: Nextflow loses its text if it passes through two modules.
def refusal(heading, problems) {
    ([heading] + problems.collect { problem -> "  - ${problem}" }).join('\n')
}
