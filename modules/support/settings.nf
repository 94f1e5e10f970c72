// The parameters, as nextflow_schema.json describes them. Only names and paths are checked here;
// the sheet stage checks the values.

include { asPath ; bytesIn ; filesAt ; isPrivateUrl ; ownFile ; readJson ; refusal ; stageable } from './files'

def parameterSpecs() {
    readJson(ownFile('nextflow_schema.json'))['$defs'].values().collectEntries { group -> group['properties'] }
}

// Some options, such as --model, take a name or a file.
def isPath(spec, value) {
    def isName = spec.keywords ? value in spec.keywords : !spec.pathIfSlash || !value.toString().contains('/')
    value instanceof String && value && (spec.format == 'path' || !isName)
}

// What --help or --version asks for; null for a real run.
def requestedText(given) {
    if (given.help.toString() != 'false') {
        return ownFile('assets/help.txt').text
    }
    given.version.toString() != 'false' ? workflow.manifest.version : null
}

def namesInParamsFile() {
    def option = workflow.commandLine =~ " -params-file (?:'(.*?)'|(\\S+))"
    def location = option ? option[0][1] ?: option[0][2] : System.getenv('NXF_PARAMS_FILE')
    // A platform's link to the file may work only once.
    if (!location || location =~ '^https?:') {
        return []
    }
    def path = asPath(location)
    def values = location =~ '(?i)[.]json$' ? readJson(path) : new org.yaml.snakeyaml.Yaml().load(path.text)
    values?.keySet() ?: []
}

// The parameters as they were typed, without those that belong to a site's configuration.
def typedParameters(given, words) {
    // Nextflow itself puts a `true` after some of its own flags, such as -stub.
    def strayWords = words - 'true'
    if (strayWords) {
        error(refusal('These belong to no parameter. For several files, name their folder or use a sheet:', strayWords))
    }
    def specs = parameterSpecs()
    // Not what is inside quotes, as in --sample 'a --b'.
    def flags = workflow.commandLine.replaceAll("'[^-'][^']*'", '').findAll("(?<= --| '--)[\\w-]+")
    def typed = flags + namesInParamsFile()*.toString()
    def siteUses = { name -> workflow.configFiles.any { path -> path.text =~ "params\\.\\Q${name}\\E\\b" } }
    def strangers = typed.findAll { name -> !specs[name] && !siteUses.call(name) }
    strangers.collectEntries { name -> [name, true] } + specs.collectEntries { name, spec ->
        // Before release 25.10, Nextflow makes `--sample 007` the number 7. A flag alone is always true.
        def word = workflow.commandLine =~ "(?i) --${name}[ =]'?(-?[0-9.][0-9.e+-]*|true|false)'?(?= |\$)"
        def isBare = spec.type != 'boolean' && name in typed && given[name].toString() == 'true'
        [name, word ? word[-1][1] : isBare ? (spec.bare ?: '') : given[name]]
    }
}

// A list or a map stays as it is, for the sheet stage to refuse.
def asText(value) {
    if (value instanceof Collection || value instanceof Map) {
        return value
    }
    (value instanceof Path) ? value.toUriString() : value?.toString()
}

// URLs that our own programs open.
def isLeftToTheSheet(name, spec, value) {
    (spec.staged == false && value =~ '^\\w+://') || (name == 'input' && isPrivateUrl(value))
}

// Every parameter as text, with paths made absolute, and null for a switch that is off.
def settingsFrom(options) {
    def specs = parameterSpecs()
    def problems = (options.keySet() - specs.keySet()).collect { name ->
        def near = specs.keySet().toList().closest(name.replace('-', '_').toLowerCase())
        "--${name} is not a parameter.${near ? ' Did you mean --' + near[0] + '?' : ''}"
    }
    def settings = specs.collectEntries { name, spec ->
        def given = options[name] == null ? spec['default'] : options[name]
        def value = asText(given)
        if (isPath(spec, value) && !isLeftToTheSheet(name, spec, value)) {
            def path = asPath(value.startsWith('~/') ? System.getenv('HOME') + value.drop(1) : value)
            value = path.toUriString()
            if (spec.exists != false && !path.exists()) {
                problems.add("--${name} names ${value}, which does not exist.")
            }
        }
        [name, spec.type == 'boolean' && value == 'false' ? null : value]
    }
    if (problems) {
        error(refusal('Some parameters are wrong; --help lists them all:', problems))
    }
    settings
}

// For each stage, a channel with the last input of its process: [stage, the files that its options name].
def describeStages(settings, names, programs) {
    def specs = parameterSpecs()
    def listings = [:].withDefault { location -> filesAt(stageable(location)) }
    names.collectEntries { name ->
        def given = settings.findAll { key, value ->
            name in specs[key].stages && value != null && value != specs[key]['default']?.toString()
        }
        def staged = given.findAll { key, value -> specs[key].staged != false && isPath(specs[key], value) }
        def files = staged.values().collectMany { location -> listings[location] }
        def stage = [
            options: given - staged,
            fileOptions: staged.keySet().toList(),
            bytes: bytesIn(files),
            // For -resume, which would not notice a change deep inside a folder.
            state: files.toString().md5(),
        ]
        def paths = staged.values().collect { location -> stageable(location) }
        [name, programs.map { all -> [stage + all[name], paths] }]
    }
}
