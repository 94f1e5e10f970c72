/**
 * Adds what one job has counted to the total. Numbers are summed and lists are joined, within any
 * maps and objects. `total` is changed in place, and may take over parts of `part`.
 */
export function addTally<Tally>(total: Tally, part: Tally): Tally {
  if (total === undefined) return part;
  if (typeof total === 'number') return (total + (part as number)) as Tally;
  if (Array.isArray(total)) {
    for (const item of part as unknown[]) total.push(item);
  } else if (total instanceof Map) {
    for (const [key, value] of part as Map<unknown, unknown>) {
      total.set(key, addTally(total.get(key), value));
    }
  } else {
    const sums = total as Record<string, unknown>;
    for (const [key, value] of Object.entries(part as object))
      sums[key] = addTally(sums[key], value);
  }
  return total;
}
