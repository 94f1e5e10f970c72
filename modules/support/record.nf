// What the user is told about a run, in the log and in pipeline_info/run.json.

include { readJson } from './files'
include { asList } from './stages'

def showWarnings(tables) {
    tables.subscribe { meta, results ->
        def qc = readJson(asList(results).find { path -> path.name.endsWith('qc.json') })
        qc.warnings.each { warning -> log.warn("${meta.name}: ${warning}") }
    }
}

// The text of run.json (steps/lib/exchange/results/run.ts), from files such as node.version and the models.
def runRecord(settings, versionFiles, modelFolders) {
    def own = [foxtail: workflow.manifest.version, nextflow: workflow.nextflow.version.toString()]
    def versions = versionFiles.map { path -> [path.baseName, path.text.trim().replaceFirst('^v', '')] }.toList()
    def models = modelFolders.flatMap { _library, folder -> readJson(folder.resolve('model.json')).models }.toList()
    versions
        .map { pairs -> [versions: own + pairs.collectEntries().sort()] }
        .combine(models.map { used -> [models: used*.subMap('name', 'sha256').unique().toSorted { model -> model.name }] })
        .map { programs, used ->
            def record = [formatVersion: 1, runner: 'nextflow'] + programs + [parameters: settings] + used
            groovy.json.JsonOutput.prettyPrint(groovy.json.JsonOutput.toJson(record))
        }
}
