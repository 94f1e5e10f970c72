// How a stage is called. This file includes no other, as Nextflow compiles a file anew for each
// route by which it is included.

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

// A flag with its values, or nothing if there are none.
def option(flag, values) {
    asList(values) ? "${flag} ${quote(values)}" : ''
}

// The start of a task's command: the program, its options, and the staged files that they name.
def command(stage, optionFiles, memory) {
    def named = stage.options + [stage.fileOptions, asList(optionFiles)].transpose().collectEntries()
    // Node would otherwise choose its own limit, and a retry with more memory would not help.
    def heap = memory ? "NODE_OPTIONS=--max-old-space-size=${memory.toMega().intdiv(4) * 3} " : ''
    heap + quote([stage.program] + named.collect { name, value -> "--${name.replace('_', '-')}=${value}" })
}

// Room for a task's inputs, for as much output again, and for its image.
def diskFor(bytes, attempt) {
    "${(20 + Math.ceil(2 * bytes / 1e9).toLong()) * attempt} GB"
}

def stagedBytes(files) {
    files.sum(0L) { entry -> entry.inPlace ? 0 : entry.bytes }
}

// Each signal file's staged copy, or its URL if it is read where it lies.
def signalWords(files, staged) {
    def paths = asList(staged).iterator()
    quote(files.collect { entry -> entry.inPlace ? entry.path : paths.next() })
}
