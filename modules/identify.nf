// Tells which programs an image holds: by `question`, or else by a checksum of foxtail's files there.
process IDENTIFY {
    tag "${name}"
    label 'process_single'
    container { image ?: null }
    cache false

    input:
    tuple val(name), val(image), val(question)

    output:
    tuple val(name), val("${task.container}"), path('answer')

    script:
    def checksum = 'find "${FOXTAIL_HOME:-/opt/foxtail}" -type f -exec sha256sum {} + | sort | sha256sum || true'
    """
    (${question ?: checksum}) 2>&1 | tee answer
    test \${PIPESTATUS[0]} = 0
    """

    stub:
    """
    echo stub > answer
    """
}
