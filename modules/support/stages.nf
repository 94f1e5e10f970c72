// How a stage is called. Which options it takes is read from nextflow_schema.json.

include { asPath ; fingerprint ; stageable } from './files'
include { isPath ; parameterSpecs } from './parameters'

// Nextflow hands a process one file as a path and several as a list.
def asList(value) {
    value instanceof Collection ? value.toList() : [value]
}

// One or more values as words for the shell. All of a user's text goes through here.
def quote(values) {
    asList(values)
        .collect { value -> "'" + value.toString().replace("'", "'\\''").replace('\n', "'\$'\\n''") + "'" }
        .join(' ')
}

// The start of a task's command: the program, its options, and the staged files that they name.
def command(stage, optionFiles, memory) {
    def named = [stage.fileFlags, asList(optionFiles)].transpose().collect { flag, path -> "${flag}=${path}" }
    // Node would otherwise choose its own limit, and a retry with more memory would not help.
    def heap = memory ? "NODE_OPTIONS=--max-old-space-size=${memory.toMega().intdiv(4) * 3} " : ''
    "${heap}${stage.program} ${quote(named)}".trim()
}

// Part of a task's input, so that -resume notices a rebuilt program.
def checksumOf(name) {
    def others = [model: ['models/builtin.onnx'], report: ['dist/report-page.js'], simulate: ['dist/foxtail.mjs']]
    (["dist/${name}.mjs"] + (others[name] ?: []))
        .collect { path -> projectDir.resolve(path.toString()) }
        .findAll { path -> path.exists() }
        .collect { path -> path.bytes.md5() }
        .join()
}

def describeStage(name, settings, specs) {
    def given = specs.findAll { key, spec -> name in spec.stages && !(settings[key] in [null, false]) }
    def staged = given.findAll { key, spec -> spec.staged != false && isPath(spec, settings[key]) }
    def paths = staged.collect { key, _spec -> asPath(settings[key]) }
    def flags = given.collectEntries { key, _spec -> [key, '--' + key.replace('_', '-')] }
    def plain = (given.keySet() - staged.keySet()).collect { key -> "${flags[key]}=${settings[key]}" }
    def stage = [
        program: "foxtail-${name} ${quote(plain)}".trim(),
        fileFlags: staged.collect { key, _spec -> flags[key] },
        checksum: checksumOf(name) + paths.collect { path -> fingerprint(path) }.join(),
    ]
    [stage, paths.collect { path -> stageable(path) }]
}

// For each stage, the last input of its process: [stage, the files that its options name].
def describeStages(settings) {
    def specs = parameterSpecs()
    files(projectDir.resolve('bin/foxtail-*')).collectEntries { program ->
        def name = program.name - 'foxtail-'
        [name, describeStage(name, settings, specs)]
    }
}
