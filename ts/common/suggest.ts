/** The known word that `word` is most likely a misspelling of, if any is close. */
export function closestWord(word: string, known: readonly string[]): string | undefined {
  const typed = simplify(word.slice(0, 100))
  const ranked = known
    .map((candidate) => ({ candidate, edits: editDistance(typed, simplify(candidate)) }))
    .sort((a, b) => a.edits - b.edits)
  const near = ranked.find(({ candidate, edits }) => edits <= Math.max(1, candidate.length / 3))
  const containing = ranked.find(({ candidate }) => typed.length > 2 && simplify(candidate).includes(typed))
  return (near ?? containing)?.candidate
}

const simplify = (word: string): string => word.toLowerCase().replace(/[\s_-]/g, '')

/** Insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`. */
function editDistance(a: string, b: string): number {
  const table = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j))
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const replace = table[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1)
      const swap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? table[i - 2][j - 2] + 1 : Infinity
      table[i][j] = Math.min(table[i - 1][j] + 1, table[i][j - 1] + 1, replace, swap)
    }
  }
  return table[a.length][b.length]
}
