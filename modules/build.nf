include { quote } from './support/stages'

// Without Node here, the programs or their images must have been built elsewhere.
def build(root, flags) {
    """
    if command -v node > /dev/null; then
        node ${quote([root + '/scripts/launch/main.mjs', '--fallback', workflow.workDir] + flags)} > home
    else
        echo ${quote(root)} > home
    fi
    """
}

// Builds the programs, and their images if asked, unless that was done for these sources before.
// It runs beside Nextflow, as a cluster's nodes may have no network; a stub run needs it for SHEET.
process BUILD {
    executor 'local'
    container { null }
    cache false

    input:
    val root
    val flags

    output:
    path 'home'

    script:
    build(root, flags)

    stub:
    build(root, flags)
}
