// Where each stage's program comes from: a build on the shared file system, or an image.

include { BUILD } from '../modules/build'
include { IDENTIFY } from '../modules/identify'
include { asPath ; filesAt ; keepJson ; ownFile ; readJson ; refusal } from '../modules/support/files'
include { digestOf ; outputOf } from '../modules/support/host'
include { quote } from '../modules/support/stages'

def stageNames() {
    filesAt(ownFile('bin')).findResults { entry -> entry.path.find('(?<=/foxtail-)[a-z]+$') } + 'basecall'
}

def configured(name) {
    workflow.session.config.navigate(name)
}

def executorName() {
    (configured('process.executor') ?: configured('executor.name') ?: 'local').toString()
}

// The image that the user's configuration gives a process, if any.
def chosenImage(name) {
    def chosen = workflow.container instanceof Map ? workflow.container : ['default': workflow.container]
    def byName = chosen.find { pattern, _image -> !pattern.startsWith('withLabel:') && name.toUpperCase() ==~ pattern }
    byName?.value ?: chosen['default']
}

def imageOf(name, settings) {
    if (name == 'basecall') {
        return settings.basecall ? settings.dorado_image ?: chosenImage(name) : null
    }
    def image = name == 'classify' && settings.device == 'cuda' ? 'classify-cuda' : name
    def list = settings.container_digests ? asPath(settings.container_digests) : ownFile('containers/release.json')
    def tagged = "${settings.container_registry}/foxtail-${image}:${settings.container_tag}".toString()
    chosenImage(name) ?: (list.exists() ? readJson(list)[tagged] : null) ?: tagged
}

// What would otherwise fail in the first job on a cloud, after the wait for a machine.
def cloudProblems(settings, images) {
    def problems = []
    // Fusion and Fargate need no CLI, and an image of the user's may hold one.
    def hasCli = ['aws.batch.cliPath', 'fusion.enabled', 'aws.batch.platformType'].any { name -> configured(name) }
    if (executorName() == 'awsbatch' && !hasCli && !chosenImage('sheet')) {
        problems.add('The images hold no AWS CLI. Name the one on your machine image with --aws_cli or aws.batch.cliPath.')
    }
    if (images.sheet =~ '^(localhost|127[.0-9]+)[:/]') {
        problems.add('Its machines cannot pull images from localhost. Run a release, or give --container_registry.')
    }
    if (settings.basecall && !images.basecall) {
        problems.add('On a cloud, --basecall needs --dorado_image.')
    }
    problems
}

// `checksum` is part of each task's input, so that -resume notices a changed program.
def builtProgram(name, home) {
    def stamp = home.resolve('dist/build.json')
    def parts = stamp.exists() ? readJson(stamp).stages[name] : []
    [program: "${home}/bin/foxtail-${name}".toString(), checksum: parts.collect { part -> home.resolve(part).bytes.md5() }.join()]
}

// For run.json: see steps/report/launch.ts.
def describeLaunch(settings, programs, versions) {
    def git = { words -> ownFile('.git').exists() ? outputOf(['git', '-C', ownFile('')] + words) : null }
    def isLaunched = workflow.commitId && workflow.projectDir.normalize() == ownFile('')
    def dorado = programs.basecall.checksum ? [dorado: programs.basecall.checksum] : [:]
    def inImages = programs.findAll { _name, program -> program.image }
    def facts = [
        parameters: settings,
        commit: isLaunched ? workflow.commitId : git.call(['rev-parse', 'HEAD']),
        revision: isLaunched ? workflow.revision ?: workflow.commitId : git.call(['describe', '--tags', '--always', '--dirty']),
        versions: [nextflow: workflow.nextflow.version.toString()] + versions + dorado,
        images: inImages.collectEntries { name, program -> [name, [name: program.image, digest: program.digest]] },
    ]
    keepJson('launch.json', facts)
}

workflow PROGRAMS {
    take:
    settings

    main:
    // The profiles cannot see these where a configuration of the user's sets them.
    if (settings.queue && !configured('process.queue')) {
        workflow.session.config.process.queue = settings.queue
    }
    def isCloud = executorName() in ['awsbatch', 'google-batch', 'azurebatch', 'k8s']
    def hasImages = isCloud || workflow.containerEngine
    def images = stageNames().collectEntries { name -> [name, hasImages ? imageOf(name, settings) : null] }
    if (isCloud && cloudProblems(settings, images)) {
        error(refusal("This run cannot work on ${executorName()}:", cloudProblems(settings, images)))
    }

    def isUnpublished = images.sheet ==~ "localhost/foxtail-sheet:${readJson(ownFile('package.json')).version}"
    def canBuildImages = isUnpublished && workflow.containerEngine in ['docker', 'podman']
    if (isUnpublished && !canBuildImages) {
        log.warn("This commit is no release, so ${workflow.containerEngine} has no images to pull. See docs/clusters.md, under Images.")
    }
    def wanted = canBuildImages ? ['--engine', workflow.containerEngine] + (settings.device == 'cuda' ? ['--cuda'] : []) : []
    ch_home = !hasImages || canBuildImages
        ? BUILD(ownFile('').toString(), wanted).map { path -> asPath(path.text.trim()) }
        : channel.value('')

    // A tag may stand for other programs than it did yesterday, so its image is asked what it holds.
    def tagged = images.findAll { name, image -> name != 'basecall' && image && !image.contains('@') }
    def questions = tagged.collect { name, image -> [name, image, ''] }
    def dorado = settings.basecall ? [['basecall', images.basecall ?: '', quote(settings.dorado ?: 'dorado') + ' --version']] : []
    ch_answers = IDENTIFY(ch_home.flatMap { _home -> questions + dorado })
        .map { name, container, answer ->
            [name, [checksum: answer.readLines().last(), digest: images[name] ? digestOf(container, workflow.containerEngine) : null]]
        }
        .toList()
        .map { pairs -> pairs.collectEntries() }

    emit:
    ch_answers.combine(ch_home).first().map { answers, home ->
        images.collectEntries { name, image ->
            def own = hasImages ? [program: 'foxtail-' + name, image: image] : name == 'basecall' ? [:] : builtProgram(name, home)
            [name, own + (answers[name] ?: [digest: image ? digestOf(image, workflow.containerEngine) : null])]
        }
    }
}
