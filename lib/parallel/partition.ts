/**
 * Gives each element of an nx × nz mesh to one of `parts` subdomains of nearly equal cost, by cutting the longer
 * side again and again, which keeps borders short. Every part gets an element, so `parts` ≤ nx · nz.
 */
export function partition(costs: ArrayLike<number>, nx: number, parts: number): Int32Array {
  const owners = new Int32Array(costs.length);
  const column = (element: number): number => element % nx;
  const row = (element: number): number => Math.floor(element / nx);
  const extent = (elements: number[], along: (element: number) => number): number =>
    new Set(elements.map(along)).size;

  function split(elements: number[], first: number, count: number): void {
    if (count === 1) return elements.forEach((element) => (owners[element] = first));
    const along = extent(elements, column) >= extent(elements, row) ? column : row;
    elements.sort((a, b) => along(a) - along(b) || a - b);
    const lower = count >> 1;
    let remaining = (elements.reduce((sum, element) => sum + costs[element], 0) * lower) / count;
    let cut = 0;
    while (cut < lower || (cut < elements.length - (count - lower) && remaining > costs[elements[cut]] / 2)) {
      remaining -= costs[elements[cut++]];
    }
    split(elements.slice(0, cut), first, lower);
    split(elements.slice(cut), first + lower, count - lower);
  }

  split(Array.from(owners.keys()), 0, parts);
  return owners;
}
