include { readSchema } from './parameters'

def helpLine(name, spec) {
    def choices = spec['enum'] ? " (${spec['enum'].join(', ')})" : ''
    def preset = spec['default'] in [null, false] ? '' : " [default: ${spec['default']}]"
    "  --${name.padRight(20)}${spec.description}${choices}${preset}"
}

def helpText() {
    def groups = readSchema()['$defs'].values().collect { group ->
        def lines = group['properties'].findAll { _name, spec -> !spec.hidden }.collect { name, spec -> helpLine(name, spec) }
        ([group.title] + lines).join('\n')
    }
    def usage = [
        workflow.manifest.description,
        '',
        '  nextflow run . -profile docker --input samplesheet.csv --outdir results',
        '',
        'Profiles: test, docker, podman, apptainer, singularity, slurm, awsbatch, googlebatch, gpu',
    ]
    ([usage.join('\n')] + groups).join('\n\n')
}

// What --help or --version asks for; null for a real run.
def requestedText(given) {
    if (given.help.toString() != 'false') {
        return helpText()
    }
    given.version.toString() != 'false' ? workflow.manifest.version : null
}
