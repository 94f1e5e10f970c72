// Questions to the programs of the machine that launches the run.

// What a command prints; null if it fails.
def outputOf(words) {
    def child = ['sh', '-c', '"$@" 2> /dev/null', 'sh'].plus(words)*.toString().execute()
    def text = child.text.trim()
    child.waitFor() == 0 ? text : null
}

// An engine lists a digest for every registry that the same image has been in, and Podman lists
// each under every name. So Podman's own choice counts, and Docker's for this very repository.
def digestInEngine(image, engine) {
    def printed = outputOf([engine, 'image', 'inspect', image])
    def facts = printed?.startsWith('[') ? new groovy.json.JsonSlurperClassic().parseText(printed)[0] : null
    def repository = image.replaceFirst(':[^/]*$', '').replaceFirst('^docker.io/(library/)?', '')
    facts?.Digest ?: facts?.RepoDigests?.find { name -> name.startsWith(repository + '@') }?.tokenize('@')?.last() ?: facts?.Id
}

// From the name, or else from the file or the engine that holds the image. A cloud does not tell.
def digestOf(image, engine) {
    def known = image.contains('@')
        ? image.tokenize('@').last()
        : image.startsWith('/') ? outputOf(['sha256sum', image]) : digestInEngine(image, engine)
    known?.find('[0-9a-f]{64}')?.with { hex -> 'sha256:' + hex }
}
