// Checks the parameters against nextflow_schema.json, without a plugin.

include { asPath } from './files'

def readSchema() {
    new groovy.json.JsonSlurper().parseText(projectDir.resolve('nextflow_schema.json').getText('UTF-8'))
}

def parameterSpecs() {
    readSchema()['$defs'].values().collectEntries { group -> group['properties'] }
}

// --model takes a keyword or a file.
def isPath(spec, value) {
    spec.format == 'path' || (spec.keywords && !(value in spec.keywords))
}

// Callers raise the error themselves: Nextflow loses its text if it passes through two modules.
def refusal(heading, problems, advice) {
    ([heading] + problems.collect { problem -> "  - ${problem}" } + advice).join('\n')
}

// Before release 25.10, Nextflow makes `--sample 007` the number 7. The command line has the text.
def typedText(name) {
    def typed = workflow.commandLine =~ "(?i) --${name}[ =]'?(-?[0-9.][0-9.e+-]*|true|false)'?(?= |\$)"
    typed ? typed[-1][1] : null
}

def parseNumber(spec, text) {
    def value = text.isBigDecimal() ? text.toBigDecimal() : null
    def isWhole = value != null && value.stripTrailingZeros().scale() <= 0
    def tooLow = spec.minimum != null && value < spec.minimum
    def tooHigh = spec.maximum != null && value > spec.maximum
    if (value != null && (isWhole || spec.type == 'number') && !tooLow && !tooHigh) {
        return [value: isWhole ? value.toBigInteger() : value]
    }
    def limits = [spec.minimum == null ? null : "at least ${spec.minimum}", spec.maximum == null ? null : "at most ${spec.maximum}"]
    def range = limits.findAll().join(' and ')
    [fault: "takes ${spec.type == 'integer' ? 'a whole number' : 'a number'}${range ? ' of ' + range : ''}, not \"${text}\"."]
}

def parsePath(spec, text) {
    def path = asPath(text.replaceFirst('^~(?=/)', java.util.regex.Matcher.quoteReplacement(System.getenv('HOME') ?: '~')))
    spec.exists == false || path.exists() ? [value: path.toUriString()] : [fault: "names ${path.toUriString()}, which does not exist."]
}

// Gives [value] or [fault]. Every value starts as text, whichever parser Nextflow uses.
def parseParameter(name, spec, given) {
    if (given == null) {
        return [value: spec.type == 'boolean' ? false : spec['default']]
    }
    if (given instanceof Collection || given instanceof Map) {
        return [fault: 'takes a single value.']
    }
    def typed = typedText(name)
    def text = given instanceof CharSequence ? given.toString() : typed ?: given.toString()
    if (spec.type == 'boolean') {
        return text in ['true', 'false'] ? [value: text == 'true'] : [fault: "takes true, false or no value, not \"${text}\"."]
    }
    // A flag without a value arrives as true.
    if (text == '' || (text == 'true' && !typed && workflow.commandLine =~ " --${name}(?= |\$)")) {
        return [fault: 'is empty. Give it a value or leave it out.']
    }
    if (spec.type != 'string') {
        return parseNumber(spec, text)
    }
    if (spec['enum'] && !(text in spec['enum'])) {
        return [fault: "takes one of ${spec['enum'].join(', ')}, not \"${text}\"."]
    }
    isPath(spec, text) ? parsePath(spec, text) : [value: text]
}

def unknownParameters(given, known) {
    // Older releases enter --min-reads twice, once as minReads.
    given.keySet()
        .findAll { name -> !(name in known) }
        .unique { name -> name.replace('-', '').toLowerCase() }
        .collect { name ->
            def spelling = name.replaceAll('([a-z])([A-Z])', '$1_$2').replace('-', '_').toLowerCase()
            def near = known.toList().closest(spelling)
            "--${name} is not a parameter.${near ? ' Did you mean --' + near[0] + '?' : ''}"
        }
}

def conflicts(settings) {
    def samples = settings.subMap('input', 'reads', 'pod5', 'fast5').findAll { _name, value -> value }
    settings.simulate && samples ? ["--${samples.keySet()[0]} cannot be used with the test profile, which simulates its own samples."] : []
}

// Every parameter by name, with its proper type. Paths are absolute.
def checkParameters(given) {
    def specs = parameterSpecs()
    def parsed = specs.collectEntries { name, spec -> [name, parseParameter(name, spec, given.containsKey(name) ? given[name] : null)] }
    def settings = parsed.collectEntries { name, outcome -> [name, outcome.value] }
    def faults = parsed.findAll { _name, outcome -> outcome.fault }.collect { name, outcome -> "--${name} ${outcome.fault}" }
    def problems = unknownParameters(given, specs.keySet()) + faults + conflicts(settings)
    if (problems) {
        error(refusal('Some parameters are wrong:', problems, 'Run with --help to list them all.'))
    }
    settings
}
