/**
 * A plain object with the values of `given`. Spreading would lose those that a class gives through getters, and
 * with them a restriction or a check.
 */
export function plainCopy<Given extends object>(given: Given): Given {
  const copy = { ...given };
  for (let from: unknown = given; from && Object.getPrototypeOf(from); from = Object.getPrototypeOf(from)) {
    for (const [name, { enumerable, ...property }] of Object.entries(Object.getOwnPropertyDescriptors(from))) {
      // What is neither is a method.
      if (enumerable || 'get' in property) copy[name as keyof Given] = given[name as keyof Given];
    }
  }
  return copy;
}
