// `wanted` holds [owner, keys] and `finished` holds [key, result]. Gives [owner, results], in the
// order of the keys, as soon as that owner's own results are there, and never with one missing.
def gather(wanted, finished) {
    def numbered = wanted.map { owner, keys -> [UUID.randomUUID().toString(), owner, keys] }
    numbered
        .flatMap { ticket, _owner, keys -> keys.withIndex().collect { key, place -> [key, groupKey(ticket, keys.size()), place] } }
        .combine(finished.map { key, result -> [key, [value: result]] }, by: 0)
        .map { _key, ticket, place, result -> [ticket, result + [place: place]] }
        .groupTuple()
        .map { ticket, results -> [ticket.toString(), results.toSorted { result -> result.place }*.value] }
        .join(numbered)
        .map { _ticket, results, owner, _keys -> [owner, results] }
        .mix(wanted.filter { _owner, keys -> !keys })
}
